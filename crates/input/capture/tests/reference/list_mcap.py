"""list_mcap.py FILE: prints the attachments and the messages on each topic, as `mcap` sees them."""

import sys
from collections import Counter

from mcap.reader import NonSeekingReader, make_reader

with open(sys.argv[1], "rb") as file:
    reader = make_reader(file, validate_crcs=True)
    counts = Counter(channel.topic for _, channel, _ in reader.iter_messages())
    assert reader.get_summary().statistics.message_count == counts.total()
    print(*(attachment.name for attachment in reader.iter_attachments()))
    print(*(f"{topic}={count}" for topic, count in sorted(counts.items())))
    # Reading from the start checks the checksum of the whole data section.
    file.seek(0)
    assert len(list(NonSeekingReader(file, validate_crcs=True).iter_messages())) == counts.total()
