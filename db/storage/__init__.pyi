from .archive import unpacked as unpacked, write_archive as write_archive
from .bulk import (
    frame_schema as frame_schema,
    insert_frame as insert_frame,
    prefer_indexes as prefer_indexes,
    read_frame as read_frame,
    refresh_estimates as refresh_estimates,
)
from .copying import copy_tables as copy_tables
from .engines import (
    create_engine as create_engine,
    exclude_readers as exclude_readers,
    exclusive as exclusive,
    parse_location as parse_location,
    shown as shown,
    snapshot as snapshot,
    sqlite_path as sqlite_path,
    write_unless_busy as write_unless_busy,
)
from .format_version import (
    CURRENT as CURRENT,
    empty as empty,
    format_of as format_of,
    prepare_file as prepare_file,
    set_aside as set_aside,
    stored_format as stored_format,
    upgrade as upgrade,
)
from .packed import read_unordered as read_unordered
from .sources import (
    checked_source as checked_source,
    source_pieces as source_pieces,
    store_source as store_source,
)
