"""The addresses that the releases answered, on the catalogue that each of them wrote."""

from tests.released.observing import command, page
from tests.released.records import each_release, is_in_order, json_breaks, record, unpack
from tests.serving import served


@each_release
def test_addresses_keep_their_answers(release, tmp_path):
    path, breaks = unpack(release, "finished", tmp_path), []
    assert command("status")[0] == 0  # it upgrades an older format
    with served(path) as client:
        for address, then in record(release, "routes").items():
            now = page(client, address)
            found = json_breaks(then.pop("json", {}), now.get("json", {}))
            if not is_in_order(then.pop("header", []), now.get("header", [])):
                found.append(f"the columns are {now.get('header')}")
            found += [f"{x} was {then[x]}, is {now.get(x)}" for x in then if now.get(x) != then[x]]
            breaks += [f"{address}: {text}" for text in found]
    assert breaks == []
