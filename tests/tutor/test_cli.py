import pytest


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve"], "Не указано: PROBLEM"),
        (["solve", "y' = y", "--fromat", "pdf"], "Параметра --fromat нет"),
        (["solve", "y' = y", "--format", "doc"], "допустимы значения: text, html"),
        (["solve", "y' = y", "--terms", "x"], "«--terms» должно быть целым числом"),
        (["solve", "y' = y", "--timeout", "x"], "«--timeout» должно быть числом"),
        (["worksheet", "--topics", "linear"], "Не указано: --output"),
        (["worksheet", "--level", "4", "-o", "quiz"], "от 1 до 3"),
        (["batch", "missing.jsonl"], "Файл missing.jsonl не найден"),
    ],
)
def test_a_misused_command_is_explained_in_the_systems_language(run_command, monkeypatch, words, cause):
    monkeypatch.setenv("LANGUAGE", "ru")
    done = run_command(*words)
    assert done.exit_code == 2 and cause in done.stderr and f"{words[0]} --help" in done.stderr


def test_the_language_option_counts_wherever_it_stands(run_command):
    assert "应为整数" in run_command("solve", "y' = y", "--terms", "x", "--lang", "zh").stderr
