from etvsched.cli import options

EXAMPLES = options.examples("compile")


def compile(workers: options.Workers = None, quiet: options.Quiet = False) -> None:
    """Build all kernels ahead of time, for an image or a CI cache."""
    from etvsched.cli.console_ui import ConsoleUI
    from etvsched.experiment.running.kernels import build_all_kernels

    with ConsoleUI.open(quiet=quiet) as ui:
        folder = build_all_kernels(workers, ui.warn)
        ui.note(f"All kernels are in {folder}.")
