"""ptdiff build"""

from argparse import Namespace

from ..fmu.builders.build import build_fmu, default_path
from ..storage.outputs import check_outputs
from .inputs import given_parameters

__all__ = ["run"]


def run(arguments: Namespace) -> None:
    kind, fmi = arguments.kind, arguments.fmi
    path = arguments.output or str(default_path(kind, fmi))
    check_outputs([path], [arguments.params])
    parameters = given_parameters(arguments)
    print(build_fmu(path, kind=kind, fmi=fmi, platforms=arguments.platform, **parameters))
