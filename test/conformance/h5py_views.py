"""What h5py makes of an archive.

`describe FILE` prints all of it as JSON, `make FILE LAYOUT` writes one as a user might, and `clear FILE KEY...`
deletes keys and adds one. `unusual FILE` writes datasets that the library would misread without an error.
"""
import hashlib
import json
import os
import sys

import h5py
import numpy as np


def type_of(identifier):
    datatype = identifier.get_type()
    if datatype.get_class() != h5py.h5t.STRING:
        return str(identifier.dtype)
    return f"string, variable {datatype.is_variable_str()}, cset {datatype.get_cset()}, pad {datatype.get_strpad()}"


def digest(file, value):
    if isinstance(value, h5py.Reference):
        return file[value].name
    if isinstance(value, h5py.Empty):
        return "empty"
    array = np.asarray(value)
    if array.dtype.kind in "OSU" or array.dtype.names or array.size == 1:
        return str(array.tolist())
    return hashlib.sha1((array + 0).tobytes()).hexdigest()


def describe(file, group, path, out):
    for name in group:
        link, place = group.get(name, getlink=True), f"{path}/{name}"
        if not isinstance(link, h5py.HardLink):
            out[place] = {"link": [getattr(link, "filename", None), link.path]}
            continue
        member = group[name]
        attributes = {key: [type_of(member.attrs.get_id(key)), digest(file, member.attrs[key])] for key in member.attrs}
        out[place] = {"attributes": attributes}
        if isinstance(member, h5py.Dataset):
            out[place].update(type=type_of(member.id), shape=member.shape, value=digest(file, member[()]))
            out[place]["compression"] = member.compression
        elif isinstance(member, h5py.Group) and member != group:
            describe(file, member, place, out)
    return out


def make(name, layout):
    options = {
        "symbol tables": {},
        "ordered": {"track_order": True},
        "latest": {"libver": "latest"},
        "user block": {"libver": "latest", "track_order": True, "userblock_size": 1024},
    }[layout]
    with h5py.File(name, "w", **options) as file:
        for label, size in (("few", 2), ("many", 300)):
            group = file.create_group(label, track_order=options.get("track_order"))
            group.attrs["record"] = np.array((1, 2.5), dtype="i2,f4")
            for k in range(size):
                group[f"item{k}"] = k
            group["soft"] = h5py.SoftLink("/odd/gzip")
            group["Σ"] = h5py.ExternalLink("absent.h5", "/x")
        odd = file.create_group("odd")
        odd.create_dataset("gzip", data=np.arange(999, dtype=">i2"), compression="gzip", shuffle=True, fletcher32=True)
        odd.create_dataset("lzf", data=np.zeros(999), compression="lzf")
        odd.create_dataset("ragged", (1,), dtype=h5py.vlen_dtype("i4"))[0] = [1, 2]
        odd["complex"] = np.array([1 + 2j], dtype="c8")
        odd["opaque"] = np.void(b"abc")
        odd["half"] = np.float16(1.5)
        odd["empty"] = h5py.Empty("f8")
        odd["long"] = np.array([2**60 + 1, 0])
        odd["type"] = np.dtype("i2,f8")
        odd["itself"] = odd
        odd["external"] = h5py.ExternalLink("other.h5", "/group")
        odd["twin"] = file["few/item1"]
        odd["dangling"] = h5py.SoftLink("/nowhere")
        odd.attrs["reference"] = file["many"].ref


def unusual(name):
    with h5py.File(os.path.join(os.path.dirname(name), "source.h5"), "w") as file:
        file["x"] = [1.0, 2.0, 3.0]
    with h5py.File(name, "w") as file:
        file["x"] = [4.0, 5.0, 6.0]
        file["bigEndian"] = np.array([1 + 2j], dtype=">c16")
        file["bothOrders"] = np.array([(1, 2)], dtype=[("r", ">f8"), ("i", "<f8")])
        file.create_dataset("enumeration", data=[1], dtype=h5py.enum_dtype({"one": 1}, basetype=">i4"))
        sources = {
            "far": ("source.h5", "x"),
            "near": (".", "x"),
            "noFile": ("absent.h5", "x"),
            "noDataset": ("source.h5", "y"),
            "nested": (".", "noFile"),
        }
        for key, source in sources.items():
            layout = h5py.VirtualLayout((3,), "f8")
            layout[:] = h5py.VirtualSource(*source, (3,))
            file.create_virtual_dataset(key, layout)
        narrow, storage = h5py.h5t.STD_I32LE.copy(), h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        narrow.set_precision(24)
        storage.set_chunk((3,))
        storage.set_filter(h5py.h5z.FILTER_NBIT)
        h5py.Dataset(h5py.h5d.create(file.id, b"nBit", narrow, h5py.h5s.create_simple((3,)), storage))[:] = [-1, 2, 3]


if sys.argv[1] == "make":
    make(*sys.argv[2:])
elif sys.argv[1] == "unusual":
    unusual(sys.argv[2])
elif sys.argv[1] == "clear":
    with h5py.File(sys.argv[2], "a") as archive:
        for key in sys.argv[3:]:
            del archive[key]
        archive["cleared"] = True
else:
    with h5py.File(sys.argv[2], "r") as archive:
        print(json.dumps(describe(archive, archive, "", {})))
