from .codes import (
    concealed_studies as concealed_studies,
    concealment as concealment,
    laboratory_code as laboratory_code,
)
from .finding import (
    NAME_LABELS as NAME_LABELS,
    NAME_TABLES as NAME_TABLES,
    NAMED_TABLES as NAMED_TABLES,
    Names as Names,
    NewName as NewName,
    campaign_names as campaign_names,
    check_name as check_name,
    find_name as find_name,
    former_names as former_names,
    ids_by_name as ids_by_name,
    live_name as live_name,
    names_of as names_of,
    require_name as require_name,
    spelling_of as spelling_of,
    studies_under as studies_under,
    unknown_name as unknown_name,
)
from .frames import named as named, with_standing_names as with_standing_names
from .renaming import release as release, rename as rename
