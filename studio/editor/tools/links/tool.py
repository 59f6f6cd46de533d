"""Collecting a project's files, and finding those that have moved."""

from studio.editor.state.tool import Tool


class LinkTool(Tool):
    pass
