import json
import subprocess
import sys

LINES = [
    b'\xef\xbb\xbf{"id": "a", "problem": "y\' = y"}',
    b"not json",
    b"",
    b'{"id": 7, "problem": "y\' = y", "answer": "y = C e^x", "timeout": 60}',
    b'{"id": [8], "problem": "y\' = y", "terms": 0, "lang": "zh"}',
    b"\xff\xfe",
    b"[]",
    b'{"id": "z", "problem": "y\' = 9^9^9"}\r',
]


def test_every_line_gets_its_result_in_order(run_command):
    done = run_command("batch", stdin=b"\n".join(LINES))
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(each["id"], each.get("verdict") or each["status"]) for each in results] == [
        ("a", "solved"),
        (None, "invalid"),
        (7, "correct"),
        ([8], "invalid"),
        (None, "invalid"),
        (None, "invalid"),
        ("z", "invalid"),
    ]
    assert "整数" in results[3]["message"] and done.exit_code == 0


def test_a_result_comes_before_the_input_ends_and_a_closed_pipe_is_no_error():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "tutor", "batch"], bufsize=0, **pipes) as batch:
        batch.stdin.write(b'{"id": 1}\n')
        assert json.loads(batch.stdout.readline())["id"] == 1
        batch.stdout.close()
        batch.stdin.write(b'{"id": 2}\n')
        batch.wait(60)
        assert batch.stderr.read() == b""


def test_a_file_saved_as_utf16_is_read(run_command, tmp_path):
    line = '{"id": "上", "problem": "y′ = y"}\r\n'
    (tmp_path / "requests").write_bytes((line * 2).encode("utf-16"))
    results = map(json.loads, run_command("batch", tmp_path / "requests").stdout.splitlines())
    assert [(each["id"], each["status"]) for each in results] == [("上", "solved")] * 2
