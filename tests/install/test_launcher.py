"""What the launcher does when the packages cannot be installed."""

import importlib.util
from types import SimpleNamespace

import pytest

from tests.support import ROOT


@pytest.fixture
def launcher(tmp_path):
    spec = importlib.util.spec_from_file_location("launcher", ROOT / "packaging" / "run.py")
    launcher = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(launcher)
    launcher.ENVIRONMENT = tmp_path
    return launcher


@pytest.fixture
def failure(launcher):
    """What the launcher says when pip fails on a system."""
    launcher.call = lambda *_: 1

    def on(system, processor, release, python="3.12.4", library="glibc", free_threaded=0):
        launcher.platform = SimpleNamespace(
            system=lambda: system,
            machine=lambda: processor,
            mac_ver=lambda: (release,),
            libc_ver=lambda: (library, release),
            python_version=lambda: python,
            python_implementation=lambda: "CPython",
        )
        launcher.sysconfig = SimpleNamespace(
            get_platform=lambda: release, get_config_var=lambda _: free_threaded
        )
        with pytest.raises(SystemExit) as stop:
            launcher.install("requirements.txt")
        return str(stop.value)

    return on


@pytest.mark.parametrize(
    "system, cause",
    [
        (("Linux", "x86_64", "2.31"), "has glibc 2.31. On x86_64, Qt needs 2.34"),
        (("Linux", "x86_64", "2.5"), "has glibc 2.5"),
        (("Linux", "aarch64", "2.36"), "Qt needs 2.39"),
        (("Linux", "x86_64", "", "3.12.4", ""), "musl"),
        (("Linux", "riscv64", "2.40"), "not built for Linux on riscv64"),
        (("FreeBSD", "amd64", ""), "not built for FreeBSD"),
        (("Darwin", "arm64", "14.7.1"), "This is macOS 14.7.1. The CBC solver needs macOS 15"),
        (("Windows", "ARM64", "win-arm64"), "x64 build of Python"),
        (("Linux", "x86_64", "2.39", "3.15.0"), "This is Python 3.15.0"),
        (("Linux", "x86_64", "2.39", "3.14.1"), "This is Python 3.14.1"),
        (("Linux", "x86_64", "2.39", "3.13.2", "glibc", 1), "free-threaded"),
    ],
)
def test_a_system_without_builds_is_named(failure, system, cause):
    said = failure(*system)
    assert cause in said and "docs/installing.md" in said and "network" not in said


@pytest.mark.parametrize(
    "system",
    [
        ("Linux", "x86_64", "2.34", "3.11.0"),
        ("Linux", "aarch64", "2.39", "3.14.2"),
        ("Darwin", "x86_64", "15.0"),
        ("Darwin", "x86_64", "10.16"),
        ("Darwin", "arm64", "26.1"),
        ("Windows", "AMD64", "win-amd64"),
        ("Windows", "ARM64", "win-amd64"),
    ],
)
def test_a_system_with_builds_is_not_blamed(failure, system):
    assert "network" in failure(*system)


def test_an_interrupted_install_is_done_over(launcher):
    def interrupted(*command):
        raise KeyboardInterrupt

    launcher.call, commands = interrupted, []
    with pytest.raises(KeyboardInterrupt):
        launcher.install("requirements.txt")
    launcher.call = lambda *command: commands.append(command) or 0
    launcher.install("requirements.txt")
    assert "--ignore-installed" in commands[0]
    commands.clear()
    launcher.install("requirements.txt")
    assert not commands
    launcher.install("requirements-dev.txt")
    assert "--ignore-installed" not in commands[0]
