"""The files of a source that need nothing more, kept in memory so that a turn costs one look at each and no more."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from weakref import WeakKeyDictionary

from ingest.importing import Receipt
from ingest.marks import Mark
from monitor.project.settings import Source
from monitor.site import Site


@dataclass
class FinishedFiles:
    prefix: str  # the source's folder, ready for a name to be added
    project_digest: str
    receipts: dict[str, tuple[int, int, Receipt]] = field(default_factory=dict)  # by name, with its size and time
    to_recheck: list[str] = field(default_factory=list)  # files that an earlier release may have read differently

    def add(self, name: str, label: str, mark: Mark) -> None:
        """Keep a file that is as it was last read, unless it was refused or its last line is still to be taken."""
        if not mark.error and (mark.settled or mark.offset == mark.size):
            self.receipts[name] = mark.size, mark.modified_ns, Receipt(label)

    def receipt(self, name: str) -> Receipt | None:
        """The file's receipt, if it is finished and has not changed since."""
        if name not in self.receipts:
            return None
        size, modified_ns, receipt = self.receipts[name]
        try:
            stat = os.stat(self.prefix + name)  # noqa: PTH116 - a Path for each of thousands would cost more than this
        except OSError:
            return None
        return receipt if stat.st_size == size and stat.st_mtime_ns == modified_ns else None


_BY_SITE: WeakKeyDictionary[Site, dict[str, FinishedFiles]] = WeakKeyDictionary()


def finished_files(site: Site, source: Source, folder: Path) -> FinishedFiles:
    """Those of this source. Any edit of the project forgets them, since it may change how they are read."""
    by_source = _BY_SITE.setdefault(site, {})
    if source.name not in by_source or by_source[source.name].project_digest != site.project.digest:
        by_source[source.name] = FinishedFiles(f"{folder}{os.sep}", site.project.digest)
    return by_source[source.name]
