"""The project's several films."""

from studio.editor.state.tool import Tool


class CutTool(Tool):
    pass
