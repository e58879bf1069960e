from etvsched.cli import options

EXAMPLES = options.examples("compile")


def compile(workers: options.Workers = None, quiet: options.Quiet = False) -> None:
    """Build all kernels ahead of time, for an image or a CI cache."""
    from etvsched.cli.screen import Screen
    from etvsched.experiment.running.kernels import build_all_kernels

    with Screen.open(quiet=quiet) as screen:
        folder = build_all_kernels(workers, screen.warn)
        screen.note(f"All kernels are in {folder}.")
