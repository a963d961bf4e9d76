"""The one writer of mesh layers: UGRID in NetCDF, which QGIS opens through MDAL."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from qgis.core import QgsProcessingContext, QgsProcessingOutputLayerDefinition, QgsProcessingUtils
from scipy.io import netcdf_file

from ...algorithms.errors import InputError
from .. import compat
from ..job import Job
from .frame import Crs

# By name: the values (one column, or x and y of a vector), and their unit.
Datasets = Mapping[str, tuple[np.ndarray, str]]


def write_mesh(
    job: Job, name: str, nodes: np.ndarray, faces: np.ndarray, at_nodes: Datasets, at_faces: Datasets
) -> None:
    """Write a file output as a mesh. It loads wherever the first output does. Faces are anticlockwise rows of nodes."""
    path = job.stage(name)
    if path.suffix.lower() != ".nc":
        raise InputError(f"{job.label(name)} is a NetCDF file. Give it a name that ends in .nc.")
    _write_ugrid(path, job.frame.crs, nodes, faces, {"node": at_nodes, "face": at_faces})
    first = job.parameters.get(job.algorithm.destinationParameterDefinitions()[0].name())
    if isinstance(first, QgsProcessingOutputLayerDefinition) and first.destinationProject is not None:
        hint = QgsProcessingUtils.LayerHint.Mesh
        details = QgsProcessingContext.LayerDetails("Mesh", first.destinationProject, name, hint)
        job.context.addLayerToLoadOnCompletion(str(job.destinations.final(name)), details)


def _write_ugrid(path: Path, crs: Crs, nodes: np.ndarray, faces: np.ndarray, datasets: Mapping[str, Datasets]) -> None:
    with netcdf_file(str(path), "w", version=2) as file:

        def add(name: str, values: np.ndarray, dimensions: tuple[str, ...], **attributes: object) -> None:
            variable = file.createVariable(name, "i" if values.dtype.kind == "i" else "d", dimensions)
            variable.data[...] = values
            for key, value in attributes.items():
                setattr(variable, key, value.encode() if isinstance(value, str) else value)

        file.Conventions = "CF-1.8 UGRID-1.0"
        for dimension, size in (("node", len(nodes)), ("face", len(faces)), ("corner", faces.shape[1])):
            file.createDimension(dimension, size)
        add(
            "mesh",
            np.array(0),
            (),
            cf_role="mesh_topology",
            topology_dimension=2,
            node_coordinates="node_x node_y",
            face_node_connectivity="face_nodes",
            face_dimension="face",
        )
        if crs.isValid():
            add("projected_coordinate_system", np.array(0), (), wkt=compat.wkt(crs))
        for axis, values in zip("xy", nodes.T):
            add(f"node_{axis}", values, ("node",), standard_name=f"projection_{axis}_coordinate")
        add("face_nodes", faces, ("face", "corner"), cf_role="face_node_connectivity", start_index=0)
        # Without a time axis, QGIS reads a vector's x-component as its y-component too.
        file.createDimension("time", 1)
        add("time", np.zeros(1), ("time",), units="hours")
        for location, named in datasets.items():
            for name, (values, unit) in named.items():
                labels = [name] if values.ndim == 1 else [f"{name}, {axis}-component" for axis in "xy"]
                for label, column in zip(labels, values.reshape(len(values), -1).T):
                    key = re.sub(r"\W+", "_", label)
                    add(key, column, ("time", location), mesh="mesh", location=location, long_name=label, units=unit)
