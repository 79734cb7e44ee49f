"""The `ode-tutor` command. Its subcommands are the modules of `tutor.commands`."""

from __future__ import annotations

import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from tutor import commands
from tutor.commands._shared import BAD_INPUT, LANGUAGE_KEY, UNANSWERED, start_logging
from tutor.files import unreadable
from tutor.jobs import JobFailed, shut_down
from tutor.languages import system_language
from tutor.messages import BadInput, translate


class DiscoveredCommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [found.name for found in pkgutil.iter_modules(commands.__path__) if found.name[0] != "_"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if not cmd_name.isidentifier() or cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        command.name = cmd_name
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (BadInput, JobFailed) as error:
            click.echo(error.message(_language(ctx)), err=True)
            ctx.exit(BAD_INPUT if isinstance(error, BadInput) else UNANSWERED)
        except click.UsageError as error:
            lang, refusal = _language(ctx), _as_bad_input(error)
            if lang == "en" or refusal is None:
                raise
            click.echo(refusal.message(lang), err=True)
            click.echo(translate("cli.see-help", lang, command=(error.ctx or ctx).command_path), err=True)
            ctx.exit(BAD_INPUT)


def _language(ctx: click.Context) -> str:
    return str(ctx.meta.get(LANGUAGE_KEY) or system_language())


def _as_bad_input(error: click.UsageError) -> BadInput | None:
    """Click speaks only English, so its usual complaints have messages of ours."""
    if isinstance(error, click.NoSuchOption):
        return BadInput("cli.unknown-option", name=error.option_name)
    if not isinstance(error, click.BadParameter) or error.param is None:
        return None
    param, kind = error.param, error.param.type
    name = param.opts[-1] if isinstance(param, click.Option) else param.human_readable_name
    if isinstance(error, click.MissingParameter):
        return BadInput("cli.missing", name=name)
    if isinstance(kind, click.Choice):
        return BadInput("cli.not-a-choice", name=name, known=", ".join(kind.choices))
    if isinstance(kind, click.IntRange):
        return BadInput("request.not-in-range", field=name, least=kind.min, most=kind.max)
    if kind in (click.INT, click.FLOAT):
        key = "bank.not-integer" if kind is click.INT else "bank.not-number"
        return BadInput(key, key=name, where=error.ctx and error.ctx.command_path)
    if isinstance(error.__context__, OSError):
        return unreadable(error.__context__, error.__context__.filename)
    return None


@click.group(cls=DiscoveredCommands, context_settings={"help_option_names": ["--help"]})
@click.version_option(package_name="ode-tutor")
def cli() -> None:
    """Differential equations solved step by step, in English, Russian and Chinese."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would choose a code page
    start_logging("critical")
    try:
        cli(prog_name="ode-tutor")
    finally:
        shut_down()  # now, or after Ctrl+C Python would wait for the threads that watch jobs
