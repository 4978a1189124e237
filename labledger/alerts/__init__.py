"""What deserves an alert, as pure functions: evidence in, episodes out, and how stored alerts must change.

Import from its modules: an idle scheduler needs only those that load no Polars.
"""
