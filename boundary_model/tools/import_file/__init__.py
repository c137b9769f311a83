"""The `import` command: published files in, the model's own tables out."""
