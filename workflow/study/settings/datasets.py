"""What an entry under `datasets` means: where its file is, how to read it, and how to search it."""

import re
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

from funbialign import InputError
from funbialign.analysis import check
from funbialign.core.errors import listing, unknown
from funbialign.data.labels.locating import example_files
from funbialign.data.read.folders import files_of, without_sheet
from funbialign.options import ReadOptions, SearchOptions, declared, in_words
from study.settings.experiments import check_name
from study.settings.layers import SOURCES, Settings
from study.settings.searches import search_options

BULK_URL = "https://bulks-faostat.fao.org/production/"
# The wide archive of each domain. Other domains are given by the archive's own name.
ARCHIVES = {
    "CP": "ConsumerPriceIndices_E_All_Data.zip",
    "ET": "Environment_Temperature_change_E_All_Data.zip",
}
COMPARISON_KEYS = ("group", "adjust", "reference", "subject", "categories")
# These keys play no part until the curves are read.
LATER_KEYS = ("samples", *COMPARISON_KEYS, "motifs_from", "examples", "export")


class Source(NamedTuple):
    """A data set's file, which an example has not, and where to download it, if it is not the user's."""

    path: str | None = None
    url: str | None = None
    sha256: str | None = None

    @property
    def is_at_hand(self) -> bool:
        return self.path is None or bool(files_of(self.path))


def archive_name(domain: str) -> str:
    if re.fullmatch(r"[\w()-]+\.zip", domain):
        return domain
    if domain.upper() not in ARCHIVES:
        raise InputError(
            f"the FAOSTAT domain {domain!r} is not known. Use {listing(ARCHIVES)}, or the name of the "
            "domain's bulk archive, such as 'Prices_E_All_Data.zip'."
        )
    return ARCHIVES[domain.upper()]


def source_of(entry: Settings) -> Source:
    if "file" in entry:
        return Source(str(Path(entry["file"]).expanduser()))
    if "faostat" in entry:
        name = archive_name(entry["faostat"])
        return Source(f"resources/faostat/{name}", BULK_URL + quote(name, "()"))
    if "url" in entry:
        name = re.sub(r"[^\w.-]", "_", unquote(urlsplit(entry["url"]).path.rpartition("/")[2]))
        return Source(f"resources/urls/{entry['sha256'][:12].lower()}-{name}", entry["url"], entry["sha256"])
    if "archived" in entry:
        return Source(f"resources/{entry['archived']}")
    return Source()


def source_settings(entry: Settings) -> dict[str, Any]:
    """The keys that say where the curves come from."""
    options = {option.name for option in (*declared(ReadOptions), *declared(SearchOptions))}
    return {key: value for key, value in entry.items() if key not in {"smoothing", *options, *LATER_KEYS}}


def source_files(entry: Settings) -> list[str]:
    """Of a folder or pattern, those that it has now, less the sample sheet and the examples."""
    if not (path := source_of(entry).path):
        return []
    given = without_sheet(without_sheet([path], entry.get("samples")), examples_of(entry))
    return [str(file) for file in files_of(given)] or [path]


def comparison_settings(entry: Settings) -> dict[str, Any]:
    return {key: entry[key] for key in COMPARISON_KEYS if key in entry}


def examples_of(entry: Settings) -> str | None:
    return str(Path(entry["examples"]).expanduser()) if "examples" in entry else None


def saved_motifs_of(entry: Settings) -> str | None:
    """`motifs_from` names a data set, or else a file."""
    given = str(entry.get("motifs_from"))
    return str(Path(given).expanduser()) if given.lower().endswith(".npz") else None


def motif_files(entry: Settings) -> list[str]:
    """The user's files from which a data set's motifs come."""
    examples, saved = examples_of(entry), saved_motifs_of(entry)
    return [*map(str, example_files(examples) if examples else []), *([saved] if saved else [])]


def origins_of(name: str, datasets: dict[str, Settings]) -> list[str]:
    """A data set, the one whose motifs it takes, the one from which that takes them, and so on."""
    chain = [name]
    while "motifs_from" in datasets[chain[-1]] and not saved_motifs_of(datasets[chain[-1]]):
        earlier = str(datasets[chain[-1]]["motifs_from"])
        if earlier not in datasets:
            raise unknown("data set", earlier, datasets)
        if earlier in chain:
            circle = " takes them from ".join([*chain, earlier])
            raise InputError(f"the motifs come from nowhere: {circle}. Remove motifs_from from one of these.")
        chain.append(earlier)
    return chain


def reading_options(entry: Settings) -> dict[str, Any]:
    return {option.name: entry[option.name] for option in declared(ReadOptions) if option.name in entry}


def settings_in_words(entry: Settings) -> dict[str, Any]:
    later = {key: entry[key] for key in LATER_KEYS if key in entry and key != "export"}
    later |= {key: ", ".join(map(str, value)) for key, value in later.items() if isinstance(value, list)}
    search = {} if "motifs_from" in entry else in_words(search_options(entry))
    return source_settings(entry) | later | search | in_words(ReadOptions.checked(reading_options(entry)))


def check_dataset(name: str, datasets: dict[str, Settings]) -> None:
    """A missing file is no mistake in the config: it fails only its own data set."""
    check_name(name)
    entry = datasets[name]
    sources = [key for key in SOURCES if key in entry]
    if len(sources) != 1:
        raise InputError(f"give exactly one of {listing(SOURCES)}, not {listing(sources) or 'none'}.")
    if re.search("[{}]", entry.get("file", "")):
        raise InputError(f"Snakemake takes the braces in {entry['file']} for a pattern. Rename the file.")
    source_of(entry)
    ReadOptions.checked(reading_options(entry))
    check(search_options(entry), "examples" in entry)
    if (examples := examples_of(entry)) and Path(examples).resolve().is_relative_to(
        Path("results").resolve()
    ):
        raise InputError(f"{examples} lies among the results, which a run may replace. Copy it elsewhere.")
    searching = ("smoothing", *(one.name for one in declared(SearchOptions)))
    if "motifs_from" in entry and (own := [key for key in searching if key in entry]):
        raise InputError(
            f"the search and the preparation are those of {entry['motifs_from']}. Remove {listing(own)} here."
        )
    for earlier in origins_of(name, datasets)[1:2]:
        options = search_options(datasets[earlier])
        if len(options.length) > 1 or len(options.min_occurrences) > 1:
            raise InputError(
                f"{earlier} has several lists of motifs. Give it one length and one min_occurrences."
            )
