"""XML files, read without letting them expand or reach outside themselves."""

from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from ..messages import InputError, error
from ..site import limits
from .files import check_file

_ENDED_EARLY = {
    expat.errors.codes[cause]
    for cause in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
    )
}


def read_xml(path: Path, most: int = limits.DATA_FILE_BYTES) -> ElementTree.Element:
    """A file's root element, with no namespaces in its names. Raises InputError."""
    check_file(path, most)

    def refuse(*_: object) -> None:
        fix = "Survey data needs none: ask for a plain export."
        raise InputError(error("this XML declares entities, so it is not read.", path.name, fix))

    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, keys: builder.start(_local(tag), {_local(k): v for k, v in keys.items()})
    parser.EndElementHandler = lambda tag: builder.end(_local(tag))
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(path.read_bytes().lstrip(b" \t\r\n"), True)
    except expat.ExpatError as fault:
        if fault.code in _ENDED_EARLY:
            raise InputError(error("the file is cut short.", path.name, "Download or copy it again.")) from None
        text = f"this is not well-formed XML: {expat.ErrorString(fault.code)}."
        raise InputError(error(text, f"{path.name}, line {fault.lineno}", "Ask for the original file.")) from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError(error("its encoding is not known.", path.name, "Save it as UTF-8.")) from None
    return builder.close()


def _local(name: str) -> str:
    return name.rpartition(":")[2]
