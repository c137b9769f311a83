"""`python -m boundary_model` is the same as the command."""

from boundary_model.cli import main

if __name__ == "__main__":
    main()
