"""The size to which a Parquet file unpacks, from its footer. Polars does not show it.

The footer is a struct in Thrift's compact protocol, whose fields go by number (see `parquet.thrift`).
"""

import io
from dataclasses import dataclass
from typing import Any

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
_ROW_GROUPS = 4  # of FileMetaData
_COLUMN_CHUNKS = 1  # of RowGroup
_CHUNK_METADATA = 3  # of ColumnChunk
_ENCODINGS = 2  # of ColumnMetaData
_UNCOMPRESSED_BYTES = 6  # of ColumnMetaData
_SIZE_STATISTICS = 16  # of ColumnMetaData; not every writer gives them
_UNENCODED_TEXT_BYTES = 1  # of SizeStatistics
_DELTA_BYTE_ARRAY = 7  # an encoding


@dataclass(frozen=True)
class Footer:
    """What a Parquet file states of its own size."""

    unpacked_bytes: int  # of its pages once decompressed, or of their text once decoded if that is more
    largest_prefixed_bytes: int  # of a chunk in which each text may repeat the start of the one before


def read_footer(data: bytes) -> Footer:
    """The sizes that the file states. Raises ValueError if its footer is damaged."""
    length = int.from_bytes(data[-8:-4], "little")
    try:
        footer = _struct(io.BytesIO(data[-8 - length : -8]))
        chunks = [chunk[_CHUNK_METADATA] for group in footer[_ROW_GROUPS] for chunk in group[_COLUMN_CHUNKS]]
        prefixed = [chunk for chunk in chunks if _DELTA_BYTE_ARRAY in chunk[_ENCODINGS]]
        return Footer(sum(map(_unpacked_bytes, chunks)), max(map(_unpacked_bytes, prefixed), default=0))
    except (LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise ValueError("the footer is damaged") from None


def _unpacked_bytes(chunk: dict[int, Any]) -> int:
    return max(chunk[_UNCOMPRESSED_BYTES], chunk.get(_SIZE_STATISTICS, {}).get(_UNENCODED_TEXT_BYTES, 0))


def _struct(stream: io.BytesIO) -> dict[int, Any]:
    fields = {}
    number = 0
    while head := stream.read(1)[0]:
        step, kind = divmod(head, 16)
        number = number + step if step else _signed(stream)
        # A field's truth value is its kind, and takes no further byte.
        fields[number] = kind == _TRUE if kind in (_TRUE, _FALSE) else _value(stream, kind)
    return fields


def _value(stream: io.BytesIO, kind: int) -> Any:
    """The next value in the stream, of the kind that its field states."""
    if kind in (_I16, _I32, _I64):
        return _signed(stream)
    if kind == _STRUCT:
        return _struct(stream)
    if kind == _BINARY:
        return stream.read(_unsigned(stream))
    if kind in (_LIST, _SET):
        count, item_kind = divmod(stream.read(1)[0], 16)
        return [_value(stream, item_kind) for _ in range(_unsigned(stream) if count == 15 else count)]
    if kind in (_TRUE, _FALSE, _BYTE):
        return stream.read(1)[0]
    if kind == _DOUBLE:
        return stream.read(8)[7]  # no field that is wanted is a double, so it is only passed over
    raise ValueError(f"Parquet has no field of kind {kind}")


def _unsigned(stream: io.BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        more, digit = divmod(stream.read(1)[0], 128)
        number += digit << shift
        if not more:
            return number
    raise ValueError("a number is longer than 64 bits")


def _signed(stream: io.BytesIO) -> int:
    half, negative = divmod(_unsigned(stream), 2)
    return -half - 1 if negative else half
