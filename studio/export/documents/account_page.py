"""The account of the input, as a section of the report."""

from html import escape

from studio.formats.account import Account

_MOST_FILES = 500


def account_section(account: Account) -> str:
    rows = (
        f'<tr><td class="{"pass" if file.status == "used" else "spare"}">{file.status}</td>'
        f"<td><strong>{escape(file.path.name)}</strong> {escape(file.kind or '')}<br>"
        f"{'<br>'.join(f'{escape(text)}.' for text in file.sentences())}</td></tr>"
        for file in account.files[:_MOST_FILES]
    )
    more = max(len(account.files) - _MOST_FILES, 0)
    return "".join(
        [
            f"<h2>How this was read</h2><p>{escape(' '.join(account.summary()))}</p>",
            *(f'<p class="warn" style="width: auto">{escape(warning)}</p>' for warning in account.warnings),
            f"<table>{''.join(rows)}</table>",
            f"<p>{more:,} more files are in the output of reduce --json.</p>" if more else "",
        ]
    )
