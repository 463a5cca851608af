"""The hook by which latexmk runs texham before each pass of TeX."""

from __future__ import annotations

import re
from pathlib import Path

from texham._diagnostics import error
from texham._files import write_atomically

# latexmk ignores what a hook returns, so an error reaches the author through TeX's table.
_HOOK = r"""# BEGIN texham (`texham init` rewrites these lines)
push @generated_exts, 'hamcalls';
$user_deleted_file_treated_as_changed = 1;
if (defined &add_hook) {
    add_hook('before_xlatex', sub {
        no warnings 'exec';
        my $document = $$Psource =~ s{^-}{./-}r;
        my $record = "$aux_dir1$root_filename.hamcalls";
        if (system({'texham'} 'texham', $document, "--records=$record") == -1) {
            print "latexmk: texham is not installed, so texham-out is used as it stands\n";
        }
        # Without -cd, TeX does not look beside the document.
        my ($folder) = $document =~ m{^(.+)/};
        ensure_path('TEXINPUTS', '.', $folder) if $folder and $folder ne '.';
    });
} else {
    warn "latexmk: this version has no hooks, so run texham yourself\n";
}
# END texham
"""
_EARLIER_HOOK = re.compile(rb"^# BEGIN texham\b.*?^# END texham\b[^\n]*\n?", re.M | re.DOTALL)


def rc_file(folder: Path) -> Path:
    """latexmk reads only the first of its two names that exists."""
    hidden = folder / ".latexmkrc"
    return hidden if hidden.exists() else folder / "latexmkrc"


def add_hook(path: Path) -> bool:
    """Add the hook, or bring it up to date, keeping all else. Returns whether the file changed."""
    before = path.read_bytes() if path.exists() else b""
    line_end = b"\r\n" if b"\r\n" in before else b"\n"
    hook = _HOOK.encode().replace(b"\n", line_end)
    if earlier := _EARLIER_HOOK.search(before):
        after = before[: earlier.start()] + hook + before[earlier.end() :]
    elif b"# BEGIN texham" in before:
        hint = "remove what is left of the hook, and run `texham init` again"
        raise error(f"`{path}` has the line `# BEGIN texham` but no `# END texham`", None, hint)
    else:
        # First, since the author's last statement may lack its semicolon, or be an `__END__`.
        mark, rest = re.split(rb"(?s)\A((?:\xef\xbb\xbf)?(?:#![^\n]*\n)?)", before, maxsplit=1)[1:]
        after = mark + hook + (line_end + rest if rest else b"")
    if after != before:
        # A shared latexmkrc is often a symbolic link, which should stay one.
        write_atomically(path.resolve(), after)
    return after != before
