"""The commands. Each module here has `register(app)`, and imports heavy things only when run."""
