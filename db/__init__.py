"""The warehouse: schema, queries, and every write with its permission check and audit entry.

Each folder is entered through its front door, `__init__.pyi`, which loads a name when it is first asked for.
"""
