"""The hook by which latexmk runs texham before each pass of TeX."""

from __future__ import annotations

import re
from pathlib import Path

from texham._diagnostics import error
from texham._files import write_atomically

# latexmk ignores what a hook returns, so texham.sty reads the status and raises the errors.
_HOOK = r"""# BEGIN texham (`texham init` rewrites these lines)
push @generated_exts, 'hamcalls', 'hamstatus';
$user_deleted_file_treated_as_changed = 1;
if (defined &add_hook) {
    require File::Spec;
    my $status_file;
    add_hook('before_xlatex', sub {
        my ($document, $job) = ($$Psource =~ s{^-}{./-}r, "$aux_dir1$root_filename");
        my $is_installed = grep { -f "$_/texham" or -f "$_/texham.exe" } File::Spec->path;
        my $status = $is_installed && system 'texham', $document, "--records=$job.hamcalls";
        $status_file = "$job.hamstatus";
        if (!$is_installed) {
            print "latexmk: texham is not installed, so texham-out is used as it stands\n";
        } elsif (open my $file, '>', $status_file) {
            print $file $status ? "failed\n" : "done\n";
        }
        # Without -cd, TeX does not look beside the document.
        ensure_path('TEXINPUTS', '.', $1) if $document =~ m{^(?!\./[^/]*$)(.+)/};
    });
    add_hook('after_xlatex', sub { unlink $status_file });
    add_hook('after_xlatex_analysis', sub { rdb_remove_files($rule, $status_file) });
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
