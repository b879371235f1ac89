import warnings

import pytest

from particles import InputError
from particles.files.text import read_text

RUSSIAN = "Муравьи собираются около гнезда, когда плотность растёт"
CHINESE = "蚂蚁在巢穴附近聚集，当密度增加的时候我们可以看到它们的运动方向发生了变化"
TRADITIONAL = "螞蟻在巢穴附近聚集，當密度增加的時候我們可以看到它們的運動方向發生了變化"
JAPANESE = "密度が高くなると、アリは巣の近くに集まることがわかりました"
KOREAN = "밀도가 높아지면 개미들은 둥지 근처에 모이는 것을 볼 수 있습니다"


def read(tmp_path, text, code_page):
    (tmp_path / "f").write_bytes(f'seed = 1\ntitle = "{text}"\n'.encode(code_page))
    return read_text(tmp_path / "f").removeprefix('seed = 1\ntitle = "').removesuffix('"\n')


@pytest.mark.parametrize(
    ("text", "code_page", "script"),
    [
        (RUSSIAN, "cp1251", "Cyrillic"),
        (RUSSIAN, "koi8-r", "Cyrillic"),
        (CHINESE, "gbk", "Chinese"),
        (TRADITIONAL, "big5", "Chinese"),
        (JAPANESE, "cp932", "Japanese"),
        (JAPANESE, "euc-jp", "Japanese"),
        (KOREAN, "cp949", "Korean"),
    ],
)
def test_a_sentence_is_read_and_the_choice_is_told(tmp_path, text, code_page, script):
    with pytest.warns(UserWarning, match=f"read as {script}.*line 2"):
        assert read(tmp_path, text, code_page) == text


@pytest.mark.parametrize(
    ("words", "code_page"),
    [
        ("Пруд Ёж Оса Б1 пчела_3", "cp1251"),
        ("Пруд Оса пчела", "cp866"),
        ("鱼 鱼1 池塘 北京 蚂蚁 库 fish鱼", "gbk"),
        ("魚 池塘 螞蟻 點", "big5"),
        ("魚 アリ 池 東京 さかな 南 北", "cp932"),
        ("개미 서울 물고기 산", "cp949"),
        ("Łódź", "cp1250"),
    ],
)
def test_a_short_name_is_never_garbled_without_a_word(tmp_path, words, code_page):
    for word in words.split():
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with pytest.raises((InputError, UserWarning), match=r"line 2.*as UTF-8"):
                read(tmp_path, word, code_page)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        *("Café", "été", "où", "Fourmis à 25 °C", "µm²", "Slice n°", "5 € – 3 ± 1", "Größe"),
        *("Ångström", "população", "Jyväskylä", "Þórður", "l’œuf", "«\xa0Évry\xa0»", "¿Qué?"),
        *("“Weber’s law”", "ÉTANG", "2ª série", "10×10", "Süd", "Noldus®", "ääni"),
    ],
)
def test_western_text_is_read_in_silence(tmp_path, text):
    assert read(tmp_path, text, "cp1252") == text
