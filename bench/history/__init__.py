"""Great Britain from 2020 to 2025 as a study, built from published files. See docs/validation.md."""
