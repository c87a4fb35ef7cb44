"""Takes out what only people and mypy read: docstrings, annotations and TYPE_CHECKING blocks."""

import ast
from typing import Any


class Rewriter(ast.NodeTransformer):
    """Leaves `pass` in a block that has lost its last statement."""

    def visit_Name(self, node: ast.Name) -> Any:
        return node

    def visit_Constant(self, node: ast.Constant) -> Any:
        return node

    def generic_visit(self, node: ast.AST) -> Any:
        super().generic_visit(node)
        if getattr(node, "body", None) == [] and not isinstance(node, ast.Module):
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
        return node


def _is_flag(node: ast.AST) -> bool:
    return isinstance(node, ast.Name) and node.id == "TYPE_CHECKING"


class _Stripper(Rewriter):
    def visit_Expr(self, node: ast.Expr) -> Any:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_If(self, node: ast.If) -> Any:
        self.generic_visit(node)
        return node.orelse if _is_flag(node.test) else node

    def visit_Assign(self, node: ast.Assign) -> Any:
        return None if _is_flag(node.targets[0]) else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> Any:
        return node.value and ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_arg(self, node: ast.arg) -> Any:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> Any:
        node.returns = None
        return self.generic_visit(node)

    def visit_Assert(self, node: ast.Assert) -> Any:
        """The compiler would drop it together with the line numbers."""
        error = ast.Call(ast.Name("AssertionError", ast.Load()), [node.msg] if node.msg else [], [])
        return ast.If(ast.UnaryOp(ast.Not(), node.test), [ast.Raise(error, None)], [])


def strip(tree: ast.Module) -> ast.Module:
    return _Stripper().visit(tree)
