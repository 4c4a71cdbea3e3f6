"""All that equisam takes from Snakemake beyond its public interface.

pyproject.toml caps Snakemake's version for the sake of this file.
"""

import threading
from collections.abc import Callable, Collection
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import SpawnedJobError

# The rules that stand for outputs which a job's own rule cannot name.
STAND_INS = ("equisam_file", "equisam_folder")


class ExplainedError(SpawnedJobError):
    """A failure that has been explained already, so Snakemake adds no traceback to it."""

    # Snakemake wraps any error whose traceback passes through a rule, and prints its frames.
    __traceback__ = property(lambda self: None, lambda self, value: None)


class Internals:
    """Takes rules by the names that they have in `rules/`, and paths from the project's folder.

    A `module` statement may rename the first and put a prefix before the second.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._modifier = workflow.modifier
        self._rules_before = self._rule_names()
        self.root = Path(self._outside("results")).parent
        self.our_rules: set[str] = set()

    @property
    def is_main_process(self) -> bool:
        return bool(self._workflow.is_main_process)

    @property
    def is_dry_run(self) -> bool:
        """Known while the Snakefile is read, unlike the properties below."""
        return bool(self._workflow.output_settings.dryrun)

    @property
    def runs_jobs(self) -> bool:
        """False for `-n`, `--touch`, `--dag`, `--summary` and the like."""
        workflow = self._workflow
        return bool(workflow.executor_plugin) and not (workflow.dryrun or workflow.touch)

    @property
    def runs_jobs_elsewhere(self) -> bool:
        """In other copies of Snakemake, on a cluster or on this machine."""
        return bool(self._workflow.non_local_exec or not self._workflow.use_threads)

    def note_our_rules(self) -> None:
        self.our_rules = self._rule_names() - self._rules_before

    def has_rule(self, name: str) -> bool:
        return self._renamed(name) in self._rule_names()

    def only_names_inputs(self, rule: str) -> bool:
        """As `all` does. `rule` is the name that Snakemake logs."""
        return bool(self._workflow.get_rule(rule).norun)

    def is_target(self, rule: str) -> bool:
        return any(self._renamed(rule) == target.name for target in self._workflow.dag.targetrules)

    def was_sent_to_run(self, rule: str, wildcards: Any) -> bool:
        """In a copy of Snakemake that only runs jobs, whether this is one of them."""
        return any(
            (sent.rulename, sent.wildcards_dict or {})
            == (self._renamed(rule), dict(wildcards.items()))
            for sent in self._workflow.dag_settings.target_jobs
        )

    def is_forced(self, rule: str, places: Collection[str]) -> bool:
        """Whether the user forced this rule, or a file that is in or among `places`."""
        named = any(self._renamed(rule) == forced.name for forced in self._workflow.dag.forcerules)
        return named or self._any_within(self._forced_by_user, places)

    def asks_for(self, places: Collection[str]) -> bool:
        """Whether a target is there, or a file that the user's rules name on the way to one."""
        return self._any_within(self._files_asked_for, places)

    def made_by_user(self, path: str) -> bool:
        theirs = (rule for rule in self._workflow.rules if rule.name not in self.our_rules)
        return any(rule.is_producer(self._outside(path)) for rule in theirs)

    def named_by_our_jobs(self, path: str) -> bool:
        """Whether the rule of one of our jobs has this output."""
        names = self.our_rules - set(map(self._renamed, STAND_INS))
        ours = (rule for rule in self._workflow.rules if rule.name in names)
        return any(rule.is_producer(self._outside(path)) for rule in ours)

    def prefer_users_rules(self) -> None:
        """If one of theirs can make a file in a folder of results, the file is theirs."""
        theirs = self._rule_names() - self.our_rules
        pairs = [[name, self._renamed(stand_in)] for name in theirs for stand_in in STAND_INS]
        self._workflow._ruleorder.order[:0] = pairs  # first, so that their own orders prevail

    def force(self, path: str) -> None:
        """Make the job with this output run.

        A digest in `params` would do that only while `.snakemake/` is there, and not under the
        profile that projects have from format 1.
        """
        _ = self._forced_by_user
        self._workflow.dag.forcefiles.add(self._outside(path))

    def leave_outputs_to(self, is_ours: Callable[[str], bool]) -> None:
        """Stop Snakemake from copying outputs before a job and putting them back after a failure.

        Our jobs replace each file atomically. Snakemake's copy fails on a full disk, and after a
        failure in another process it deletes the file that it meant to restore.
        """
        store = self._workflow.persistence
        back_up, restore = store.backup_output, store.restore_output

        def ours(path: Path) -> bool:
            inside = path.is_relative_to(self.root) and path.relative_to(self.root).as_posix()
            if not inside or not is_ours(inside):
                return False
            return self.named_by_our_jobs(inside) or not self.made_by_user(inside)

        store.backup_output = lambda path: None if ours(path) else back_up(path)
        store.restore_output = lambda path: ours(path) or restore(path)

    def leave_triggers_to_records(self) -> None:
        """Snakemake's memory of earlier runs then judges the user's rules, and none of ours."""
        store = self._workflow.persistence

        def exempt(name: str) -> None:
            judge = getattr(store, name)
            setattr(store, name, lambda job, **keys: () if is_ours(job) else judge(job, **keys))

        def is_ours(job: Any) -> bool:
            return job.rule.name in self.our_rules

        for name in ("code_changed", "input_changed", "params_changed", "software_stack_changed"):
            exempt(name)
        find_incomplete = store.incomplete

        async def incomplete(job: Any) -> Any:
            return [] if is_ours(job) else await find_incomplete(job)

        store.incomplete = incomplete

    def allow_outputs_within_folders(self) -> None:
        """The rule that stands for a folder of results does not own the files in it."""
        self._workflow.dag.check_directory_outputs = lambda: None

    def before_deleting_outputs(self, also: Callable[[], None]) -> None:
        """Have `--delete-all-output` spare what the stand-ins name, and call `also`."""
        dag, names = self._workflow.dag, set(map(self._renamed, STAND_INS))
        clean = dag.clean

        async def clean_ours(only_temp: bool = False, dryrun: bool = False) -> None:
            for job in dag.jobs:
                if job.rule.name in names:
                    job.output = type(job.output)()
            if not (only_temp or dryrun):
                also()
            await clean(only_temp=only_temp, dryrun=dryrun)

        dag.clean = clean_ours

    def stop_waiting(self) -> None:
        """Snakemake would sit out a second's timer, set to look for more jobs, before it exits."""
        for thread in threading.enumerate():
            waits_for = getattr(getattr(thread, "function", None), "__module__", "")
            if isinstance(thread, threading.Timer) and str(waits_for).startswith("snakemake."):
                thread.cancel()

    @cached_property
    def _forced_by_user(self) -> set[str]:
        return set(map(str, self._workflow.dag.forcefiles))

    @cached_property
    def _files_asked_for(self) -> set[str]:
        dag = self._workflow.dag
        theirs = {rule for rule in self._workflow.rules if rule.name not in self.our_rules}
        files, reached = set(map(str, dag.targetfiles)), theirs & set(dag.targetrules)
        while reached := reached | {r for r in theirs if any(map(r.is_producer, files))}:
            files |= {str(file) for rule in reached for file in rule.input if isinstance(file, str)}
            theirs, reached = theirs - reached, set()
        return files

    def _any_within(self, paths: Collection[str], places: Collection[str]) -> bool:
        return any(
            Path(path).is_relative_to(self._outside(place)) for path in paths for place in places
        )

    def _rule_names(self) -> set[str]:
        return {rule.name for rule in self._workflow.rules}

    def _renamed(self, rule: str) -> str:
        return str(self._modifier.modify_rulename(rule))

    def _outside(self, path: str) -> str:
        return str(self._modifier.path_modifier.replace_prefix(path))
