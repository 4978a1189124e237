from .amending import amend_result as amend_result
from .files import Upload as Upload, import_files as import_files
from .listing import IMPORTS as IMPORTS, describe_import as describe_import
from .options import ImportOptions as ImportOptions
from .problems import ConflictError as ConflictError
from .profiles import (
    load_profile as load_profile,
    profile_names as profile_names,
    save_profile as save_profile,
)
from .recall import Recalled as Recalled, recall_profiles as recall_profiles, surest as surest
from .report import KIND_NAMES as KIND_NAMES, FileReport as FileReport, ImportReport as ImportReport
from .typed import enter_record as enter_record
from .whereabouts import destinations as destinations
