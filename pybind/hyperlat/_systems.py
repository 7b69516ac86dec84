"""Other libraries' frames and trajectories. They are known by their attributes, and not imported."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ._codec import Floats, floats
from ._errors import warn


class System(NamedTuple):
    """Particles in a cell, whose edges are the rows of ``basis``. Those that it lacks are zeros."""

    positions: Any
    labels: Any = None
    basis: Any = ()
    origin: Any = (0, 0, 0)
    periodic: Any = (True, True, True)
    dim: int = 3


def _has(value: Any, *names: str) -> bool:
    """Looks without reading, since a property may raise, and a table shows its columns as attributes."""
    own = getattr(value, "__dict__", ())
    return all(hasattr(type(value), name) or name in own for name in names)


def _from_ase(atoms: Any) -> System:
    origin = np.ravel(atoms.get_celldisp()) if hasattr(atoms, "get_celldisp") else (0, 0, 0)
    symbols = atoms.get_chemical_symbols()
    return System(atoms.get_positions(), symbols, atoms.get_cell(), origin, atoms.get_pbc())


def _from_pymatgen(sites: Any) -> System:
    if not sites.is_ordered:
        warn(["some sites are partly occupied, and each was taken as one point; order the structure first"])
    labels = [site.specie.symbol if site.is_ordered else site.species_string for site in sites]
    if not hasattr(sites, "lattice"):  # a molecule
        return System(sites.cart_coords, labels)
    return System(sites.cart_coords, labels, sites.lattice.matrix, periodic=sites.lattice.pbc)


def _from_gsd(frame: Any) -> System:
    """HOOMD's box is centred on the origin, and its tilts are relative to its sides."""
    particles, box = frame.particles, frame.configuration.box
    labels = None
    if particles.types is not None and particles.typeid is not None:
        labels = np.array(particles.types)[particles.typeid]
    if box is None:
        return System(particles.position, labels)
    x, y, z, xy, xz, yz = floats(box, "the box")
    basis = np.array([[x, 0, 0], [xy * y, y, 0], [xz * z, yz * z, z]])
    dim = 2 if z == 0 or frame.configuration.dimensions == 2 else 3
    return System(particles.position, labels, basis, -basis[:dim].sum(axis=0) / 2, dim=dim)


def _from_freud(system: Any) -> System:
    box, points = system if isinstance(system, tuple) else (system.box, system.points)
    basis, dim = floats(box.to_matrix(), "the box").T, 2 if box.is2D else 3
    return System(points, None, basis, -basis[:dim].sum(axis=0) / 2, box.periodic, dim)


def _from_timestep(step: Any) -> System:
    basis = step.triclinic_dimensions
    return System(step.positions, None, () if basis is None else basis)


def _from_group(group: Any) -> System:
    atoms = group.atoms
    # MDAnalysis gives an empty name where a file has none.
    names = (getattr(atoms, name, None) for name in ("elements", "types", "names"))
    labels = next((each for each in names if each is not None and np.all(each != "")), None)
    return _from_timestep(atoms.universe.trajectory.ts)._replace(positions=atoms.positions, labels=labels)


def _from_ovito(data: Any) -> System:
    particles, labels = data.particles, None
    if particles is None:
        raise ValueError("the data have no particles; give a frame that has")
    if (types := particles.particle_types) is not None:
        names = {kind.id: kind.name for kind in types.types}
        numbers, codes = np.unique(types[...], return_inverse=True)
        labels = np.array([names.get(number) or str(number) for number in numbers.tolist()])[codes]
    if data.cell is None:
        return System(particles.positions[...], labels)
    columns, dim = np.array(data.cell[...]).T, 2 if data.cell.is2D else 3
    return System(particles.positions[...], labels, columns[:3], columns[3], data.cell.pbc, dim)


def _from_pipeline(pipeline: Any) -> System:
    if (count := pipeline.num_frames) > 1:
        raise ValueError(
            f"the pipeline has {count} frames; take one, as in hl.Pattern(pipeline.compute(0)), "
            "or give the pipeline to an estimator"
        )
    return _from_ovito(pipeline.compute())


_TIMESTEP, _PIPELINE = ("positions", "triclinic_dimensions"), ("compute", "modifiers")
_GROUP = ("atoms", "select_atoms")
_READERS: dict[tuple[str, ...], Callable[[Any], System]] = {
    ("get_positions", "get_cell", "get_pbc"): _from_ase,
    ("cart_coords", "is_ordered"): _from_pymatgen,
    ("configuration", "particles"): _from_gsd,
    ("box", "points", "query"): _from_freud,
    ("particles", "cell", "attributes"): _from_ovito,
    _TIMESTEP: _from_timestep,
    _GROUP: _from_group,
    _PIPELINE: _from_pipeline,
}


def reader_of(value: Any) -> Callable[[Any], System] | None:
    """Returns the function that takes a frame or a structure apart, or None if the value is neither."""
    if type(value) is tuple:
        return _from_freud if len(value) == 2 and _has(value[0], "to_matrix", "is2D") else None
    return next((read for names, read in _READERS.items() if _has(value, *names)), None)


def frames_in(value: Any) -> Iterable[Any] | None:
    """Returns the frames of what holds a trajectory without being a sequence of them, and otherwise None."""
    if _has(value, *_PIPELINE):
        return map(value.compute, range(value.num_frames))
    if _has(value, *_GROUP):
        return (value for _ in value.atoms.universe.trajectory)
    return None


def refuse_overwritten(frames: Any) -> None:
    """Raises an error for a list in which MDAnalysis has overwritten each frame with the next."""
    if len(frames) > 1 and _has(frames[0], *_TIMESTEP) and len(set(map(id, frames))) < len(frames):
        raise ValueError(
            "the frames are one Timestep, which MDAnalysis overwrites as it reads; "
            "give the Universe, or a selection of its atoms"
        )


def in_plane(points: Floats) -> Floats:
    """Drops the third column with which freud, HOOMD and OVITO hold two dimensions."""
    if points.ndim != 2 or points.shape[1] != 3:
        return points
    if len(points) and np.ptp(points[:, 2]) != 0:
        raise ValueError(
            "the box has two dimensions, but the points differ in z; give a box of three, "
            "or to project them pass points[:, :2]"
        )
    return np.array(points[:, :2])
