"""Checking the arguments of the public functions, so that a wrong one is named before any work is done."""

import inspect
import reprlib
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError

from studio.errors import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    """The type is wrapped in a tuple, since pydantic lets no setting be laid over a model of its own."""
    return TypeAdapter(tuple[annotation], config=ConfigDict(allow_inf_nan=False))


def _valid(name: str, value: object, annotation: Any) -> Any:
    try:
        return _adapter(annotation).validate_python((value,))[0]
    except ValidationError as error:
        wanted = dict.fromkeys(each["msg"].replace("a valid dictionary or instance of", "a") for each in error.errors())
        raise InputError(f"`{name}` cannot be {reprlib.repr(value)}", ". ".join(wanted)) from error


def checked(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Raise an InputError for any argument that does not fit its annotation, or is a number that is not finite."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        bound = signature.bind(*args, **kwargs)
        for name, value in bound.arguments.items():
            bound.arguments[name] = _valid(name, value, signature.parameters[name].annotation)
        return function(*bound.args, **bound.kwargs)

    return call
