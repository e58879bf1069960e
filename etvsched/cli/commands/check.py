from etvsched.cli import options
from etvsched.errors import InputError

EXAMPLES = options.examples("check config.yaml", "check config.yaml --tasks today.xlsx --json")


def check(
    config_file: options.ConfigFile,
    tasks: options.Tasks = None,
    settings: options.Set = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Show how the tables are understood, and solve nothing.

    For a table that cannot be read, list its headings and draft the `table` settings for it.
    """
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.inputs.config import open_config
    from etvsched.workflow.check import describe, suggest

    with ConsoleUI.open(as_json, quiet) as ui:
        loader = open_config(config_file, settings or (), tasks)
        try:
            config = loader.load(any_size=True)
        except InputError as error:
            ui.fail_with_draft(error, suggest(loader.root, error.args))
        for warning in config.warnings:
            ui.warn(warning)
        ui.show(describe(config))
        unread = config.contents.unread_that_matter
        if not (as_json or quiet) and unread and (draft := suggest(loader.root, unread)):
            ui.show_draft(*draft)
