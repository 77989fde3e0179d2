"""The public names for tables, verification and users' rules."""

from k3cat.engine.reports import BuildReport, Digest, Finding, Table, Verification
from k3cat.engine.rules.extensions import rule
from k3cat.engine.rules.rule import NotApplicable

__all__ = ["BuildReport", "Digest", "Finding", "NotApplicable", "Table", "Verification", "rule"]
