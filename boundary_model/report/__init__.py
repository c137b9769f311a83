"""Pages and workbooks, drawn from stored results. docs/code.md says how an analysis adds its page."""
