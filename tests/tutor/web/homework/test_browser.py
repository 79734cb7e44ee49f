"""From the worksheet page, through two students, to the exported gradebook."""

import openpyxl
from playwright.sync_api import expect

from tests.conftest import PATIENCE_MS

PHONE = {"width": 360, "height": 740}


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def join(page, link, name):
    page.goto(link)
    page.fill("[name=name]", name)
    page.press("[name=name]", "Enter")
    page.wait_for_selector("#own-link")
    assert fits(page)
    return page.input_value("#own-link")


def test_from_publishing_to_the_exported_gradebook(new_page):
    expect.set_options(timeout=PATIENCE_MS)
    teacher = new_page(timezone_id="Europe/Moscow")
    teacher.goto("/worksheet?lang=en")
    teacher.fill("[name=count-separable]", "1")
    teacher.fill("[name=variants]", "2")
    teacher.click("details:has([name=problems]) summary")
    teacher.fill("[name=problems]", "y' = 3y")
    teacher.press("[name=variants]", "Enter")
    teacher.get_by_role("button", name="Publish as homework").click()
    expect(teacher.locator("[name=zone]")).to_have_value("Europe/Moscow")
    teacher.fill("[name=missing-constant]", "40")
    teacher.get_by_role("button", name="Publish").click()
    link = teacher.input_value("#class-link")

    anna = new_page(viewport=PHONE, locale="ru-RU")
    private = join(anna, link, "Анна Петрова")
    anna.get_by_role("link", name="Ответить").last.click()
    for text, verdict in (("y = Ce^(3x", "unreadable"), ("y = Ce^(3x)", "correct")):
        anna.fill("[name=answer]", text)
        expect(anna.locator("[name=seen]")).to_have_value(text)
        expect(anna.get_by_text("Осталось попыток: 3 из 3")).to_be_visible()
        anna.get_by_role("button", name="Отправить").click()
        expect(anna.locator(f".attempt .{verdict}")).to_be_visible()
    assert fits(anna)
    anna.goto(private)
    expect(anna.get_by_text("Баллы: 1 из 2")).to_be_visible()

    wei = new_page(viewport=PHONE, locale="zh-CN")
    wei_link = join(wei, link, "王伟")
    wei = new_page(viewport=PHONE, locale="zh-CN", java_script_enabled=False)
    wei.goto(f"{wei_link}/2")
    wei.fill("[name=answer]", "y = e^(3x)")
    wei.get_by_role("button", name="提交").click()
    expect(wei.locator(".read-as")).to_be_visible()
    wei.get_by_role("button", name="提交").click()
    expect(wei.locator(".attempt .partial")).to_contain_text("40%")

    teacher.reload()
    teacher.get_by_role("link", name="王伟").click()
    teacher.click("#problem-1 details:has([name=score]) summary")
    teacher.fill("#problem-1 [name=score]", "50")
    teacher.click("#problem-1 form button")
    teacher.wait_for_selector(".badge.teacher")
    teacher.get_by_role("link", name="Gradebook").click()
    with teacher.expect_download() as download:
        teacher.get_by_role("link", name="Download XLSX").click()
    with open(download.value.path(), "rb") as file:
        rows = list(openpyxl.load_workbook(file).active.values)
    assert rows[1:] == [("Анна Петрова", 1, None, 1, 1, 0), ("王伟", 2, 0.5, 0.4, 0.9, 0)]
