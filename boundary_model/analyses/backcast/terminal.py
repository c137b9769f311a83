"""What `backcast` prints."""

from boundary_model.analyses.backcast.display import compared_runs, text_tables
from boundary_model.cli.terminal import say, show_ending, show_table
from boundary_model.results import Results


def show_backcast(results: Results) -> None:
    for key in compared_runs(results):
        days = results.daily.filter(**key)["date"]
        say(
            f"\n{', '.join(map(str, key.values()))} against outturn, {days.min()!s} to {days.max()!s}", "bold"
        )
        for _, (headers, rows) in text_tables(results, key):
            show_table(headers, rows)
    timezone = results.manifest["settings"]["day_timezone"]
    say(f"\nOnly days that both sides have whole are compared ({timezone}).")
    show_ending(results)
