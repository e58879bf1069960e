import pytest

from tests.inputs.samples import (
    CONFIG,
    TABLE,
    TASKS,
    delimited,
    load,
    refusal,
    table_with_ids,
    tasks_of,
)

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
WESTERN, CHINESE = ["Müller", "café", "Größe"], ["货物一", "郑州", "出库7"]


def with_ids(ids, encoding):
    return delimited(table_with_ids(ids)).encode(encoding)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", UNICODE)
def test_table_and_configuration_in_any_unicode_with_any_line_ends(encoding, line_end):
    table, config = (text.replace("\n", line_end).encode(encoding) for text in (TABLE, CONFIG))
    scenario = load(table=table, config=config).subject
    assert scenario.tasks == TASKS
    assert scenario == load().subject


@pytest.mark.parametrize("encoding", UNICODE)
def test_unicode_ids_need_no_warning(encoding):
    config = load(table=with_ids(WESTERN + CHINESE, encoding))
    assert (list(config.ids), config.warnings) == (WESTERN + CHINESE, ())


@pytest.mark.parametrize(("ids", "encoding"), [(WESTERN, "cp1252"), (CHINESE, "gbk")])
def test_a_code_page_is_recognised_and_the_choice_is_shown(ids, encoding):
    config = load(table=with_ids(ids, encoding))
    assert list(config.ids) == ids
    assert repr(ids[0]) in config.warnings[0]
    assert "table.encoding" in config.warnings[0]


@pytest.mark.parametrize(("remark", "encoding"), [("Größe à 5 €", "cp1252"), ("郑州机场", "gbk")])
def test_a_code_page_in_titles_and_comments(remark, encoding):
    table, config = (f"# {remark}\n{text}".encode(encoding) for text in (TABLE, CONFIG))
    assert load(table=table, config=config).subject.tasks == TASKS


def test_an_unclear_code_page_stops_only_when_it_changes_a_task():
    unclear = "ÄÖ".encode("cp1252")  # also one common Chinese character
    assert tasks_of(unclear + b"\n" + TABLE.encode()) == TASKS
    table = b"id,slot\n" + unclear + b",I(1-2-3)\n"
    message = refusal(tasks_of, table)
    assert "tasks.csv, line 2: the encoding is unclear" in message
    assert "'ÄÖ' in cp1252 and '闹' in GBK" in message
    assert tasks_of(table, "table.encoding=gbk")[0].id == "闹"
    assert tasks_of(table, "table.encoding=cp1252")[0].id == "ÄÖ"


def test_any_encoding_can_be_named():
    table = with_ids(["Золу Лурото"], "cp1251")
    assert "if they look wrong, set table.encoding" in load(table=table).warnings[0]
    assert load("table.encoding=cp1251", table=table).ids == ("Золу Лурото",)


@pytest.mark.parametrize("name", ["klingon", "hex", "rot13"])
def test_what_is_no_text_encoding_is_refused(name):
    assert f"table.encoding: '{name}' is not an encoding" in refusal(load, f"table.encoding={name}")


def test_damaged_utf8_is_not_taken_for_a_code_page():
    table = with_ids([*CHINESE, "X"], "utf-8").replace(b"X", b"\xe8\xb4")
    assert "tasks.csv, line 5: this is not valid utf-8" in refusal(tasks_of, table)


def test_binary_data_is_named_as_such():
    table = TABLE.replace("NA", "N\0A")
    assert "tasks.csv, line 4: this is binary data" in refusal(tasks_of, table)
