"""The rights that others were given on PostgreSQL's tables and views, which dropping them would lose."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

# At least a row for each table, view and column. The server itself quotes the names.
_GRANTS = sa.text("""
    SELECT relation.relname, listed.attname, given.grantee IS NOT NULL AS granted, format(
        'GRANT %s %s ON %I TO %s %s',
        given.privilege_type,
        '(' || quote_ident(listed.attname) || ')',
        relation.relname,
        CASE given.grantee WHEN 0 THEN 'PUBLIC' ELSE given.grantee::regrole::text END,
        CASE WHEN given.is_grantable THEN 'WITH GRANT OPTION' END
    ) AS statement
    FROM pg_class AS relation,
        LATERAL (
            SELECT NULL::name AS attname, relation.relacl AS acl
            UNION ALL
            SELECT attname, attacl FROM pg_attribute WHERE attrelid = relation.oid AND NOT attisdropped
        ) AS listed
        LEFT JOIN aclexplode(coalesce(listed.acl, CASE WHEN listed.attname IS NULL
            THEN acldefault(CASE relation.relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relation.relowner)
        END)) AS given ON true
    WHERE relation.relkind IN ('r', 'v', 'S')
        AND relation.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
""")


@contextmanager
def keeping_grants(connection: sa.Connection) -> Iterator[None]:
    """Around work that drops tables and views and creates them again under the same names."""
    if connection.dialect.name != "postgresql":
        yield
        return
    before = set(connection.execute(_GRANTS))
    yield
    after = set(connection.execute(_GRANTS))
    remaining = {(row.relname, row.attname) for row in after}
    with connection.connection.cursor() as cursor:  # type: ignore[attr-defined]
        for row in before - after:
            if row.granted and (row.relname, row.attname) in remaining:
                cursor.execute(row.statement)
