"""The public names for tables, verification and users' rules."""

from k3cat.api.functions.rules import rule as rule
from k3cat.engine.reports import (
    BuildReport as BuildReport,
    Digest as Digest,
    Finding as Finding,
    Table as Table,
    Verification as Verification,
)
from k3cat.engine.rules.rule import NotApplicable as NotApplicable
