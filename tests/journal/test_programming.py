"""The TeX that classes are written in. Real LaTeX confirms each expected value."""

import re
import subprocess

import pytest

from tests.support.templates import converted, look, problems

#: Each case defines \result. The package that holds it is loaded with these options.
OPTIONS = "second,first,size=big,fast,mode=two,other"
CASES = {
    "declared order": (
        r"\def\result{}\DeclareOption{first}{\appto\result{1}}\DeclareOption*{\appto\result{x}}"
        r"\DeclareOption{second}{\appto\result{2}}\ProcessOptions\relax",
        "12xxxx",
    ),
    "given order": (
        r"\def\result{}\DeclareOption{first}{\appto\result{1}}\DeclareOption*{}"
        r"\DeclareOption{second}{\appto\result{2}}\ProcessOptions*\relax",
        "21",
    ),
    "default options": (
        r"\DeclareOption{a}{\def\result{a}}\DeclareOption*{}\ExecuteOptions{a}\ProcessOptions\relax",
        "a",
    ),
    "end of package": (r"\AtEndOfPackage{\def\result{late}}\def\result{early}", "late"),
    "hook order": (
        r"\def\result{}\AfterEndPreamble{\appto\result{3}}\AtBeginDocument{\appto\result{2}}"
        r"\AtEndPreamble{\appto\result{1}}",
        "123",
    ),
    "parameters in a hook": (r"\AtBeginDocument{\def\a#1{#1#1}\edef\result{\a x}}", "xx"),
    "kvoptions": (
        r"\SetupKeyvalOptions{family=j,prefix=j@}\DeclareStringOption[small]{size}"
        r"\DeclareBoolOption{fast}\DeclareComplementaryOption{first}{fast}"
        r"\DeclareStringOption[none]{font}\DeclareDefaultOption{}\ProcessKeyvalOptions*"
        r"\edef\result{\j@size-\j@font-\ifj@fast fast\fi}",
        "big-none-fast",
    ),
    "xkeyval": (
        r"\define@choicekey*+{k}{mode}[\val\nr]{one, two}[one]{\edef\result{\val\nr}}{}"
        r"\define@boolkey+{k}[@k@]{fast}[true]{}{}\DeclareOptionX*{}\ProcessOptionsX<k>"
        r"\if@k@fast\appto\result{f}\fi",
        "two1f",
    ),
    "keyval": (
        r"\define@key{v}{a}[d]{\appto\result{(#1)}}\def\result{}\setkeys{v}{a, a = {x,y}}",
        "(d)(x,y)",
    ),
    "LaTeX's keys": (
        r"\DeclareKeys[l]{size.store=\l@size, fast.if=l@fast, mode.code=\def\l@mode{#1}}"
        r"\DeclareUnknownKeyHandler[l]{}\ProcessKeyOptions[l]"
        r"\edef\result{\l@size\l@mode\ifl@fast f\fi}",
        "bigtwof",
    ),
    "patch": (
        r"\def\a#1{<#1>}\patchcmd\a{<}{(}{}{}\apptocmd\a{#1}{}{}\patchcmd\a{q}{r}{}{\def\b{no}}"
        r"\edef\result{\a x\b}\patchcmd\result{>}{)}{}{}",
        "(x)xno",
    ),
    "toggles": (
        r"\newtoggle{t}\toggletrue{t}\newbool{b}"
        r"\ifboolexpr{togl{t} and not (bool{b} or test{\ifstrequal{a}{b}})}"
        r"{\def\result{yes}}{\def\result{no}}",
        "yes",
    ),
    "ifthen": (
        r"\def\a{x}\ifthenelse{\equal{\a}{y}\OR\(\NOT\isodd{2}\AND 1<2\)}"
        r"{\def\result{yes}}{\def\result{no}}",
        "yes",
    ),
    "xstring": (r"\def\a{b}\IfStrEqCase{\a}{{a}{\def\result{1}}{b}{\def\result{2}}}[]", "2"),
    "xparse": (
        r"\NewDocumentCommand\pick{s o D<>{d} m}"
        r"{\IfBooleanT{#1}{\appto\result{*}}\IfNoValueF{#2}{\appto\result{#2}}\appto\result{#3#4}}"
        r"\def\result{}\pick*[o]{m}\pick<e>n",
        "*odmen",
    ),
    "token registers": (
        r"\toksdef\t=2 \t={\def\a#1{#1!}}\edef\b{\the\t}\b\edef\result{\a x}",
        "x!",
    ),
    "nested loops": (
        r"\def\result{}\@for\a:=1,2\do{\@for\b:=x,y\do{\edef\result{\result\a\b}}}",
        "1x1y2x2y",
    ),
    "constants": (
        r"\chardef\n=2 \edef\result{\ifnum\n>\z@ a\fi\ifx\n\tw@ b\fi\the\dimexpr2\p@*3\relax}",
        "ab6.0pt",
    ),
    "control characters": (
        r"\begingroup\catcode`\^^M=12\relax\xdef\result{\the\catcode`\^}\endgroup",
        "7",
    ),
    "conditional of another package": (
        r"\def\result{a}\iffalse\ifXeTeX\else\fi\def\result{b}\fi\ifXeTeX\def\result{c}\fi",
        "a",
    ),
    "expl3": (
        "\\def\\result{a}\\ExplSyntaxOn\n"
        "\\cs_new:Npn \\j_set:n #1 { \\gdef\\result{#1} }\n\\tl_new:N \\l_j_tl\n\\ExplSyntaxOff\n"
        r"\appto\result{b}",
        "ab",
    ),
    "endinput": ("\\def\\result{a}\\iftrue\\endinput\\fi\\def\\result{b}\n\\def\\result{c}", "b"),
    "loaded packages": (
        r"\@ifpackageloaded{etoolbox}{\def\result{a}}{}\@ifclassloaded{book}{}{\appto\result{b}}"
        r"\@ifundefined{chapter}{\appto\result{c}}{}\@ifundefined{citep}{\appto\result{d}}{}",
        "abcd",
    ),
}
PACKAGES = r"\usepackage{etoolbox,xkeyval,kvoptions,ifthen,xstring,iftex}"


@pytest.mark.parametrize(("code", "expected"), CASES.values(), ids=CASES)
def test_a_package_computes_its_result(tmp_path, code, expected):
    preamble = rf"{PACKAGES}\usepackage[{OPTIONS}]{{case}}"
    bibliography = converted(tmp_path, preamble, files={"case.sty": code}, text=r"\result")
    assert (bibliography["a"].text, problems(bibliography)) == (expected, [])


@pytest.mark.needs("pdflatex")
def test_real_latex_computes_the_same(tmp_path):
    loads = ""
    for number, (code, _) in enumerate(CASES.values()):
        # All cases share one run, so each gets its own name for \result.
        name = "result" + chr(ord("a") + number)
        declaration = "" if "Process" in code else r"\DeclareOption*{}\ProcessOptions\relax"
        text = declaration + code.replace(r"\result", f"\\{name}")
        (tmp_path / f"{name}.sty").write_text(text)
        loads += rf"\usepackage[{OPTIONS}]{{{name}}}\g@addto@macro\report{{\typeout{{=\{name}=}}}}"
    start = rf"\documentclass{{article}}{PACKAGES}\makeatletter\def\report{{}}"
    (tmp_path / "job.tex").write_text(rf"{start}{loads}\begin{{document}}\report\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "job"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall("^! .*", log, re.MULTILINE) == []
    assert re.findall("^=(.*)=$", log, re.MULTILINE) == [result for _, result in CASES.values()]


@pytest.mark.parametrize(
    "code",
    [
        r"\IfDocumentMetadataTF\no\yes",
        r"\DocumentMetadata{}\IfDocumentMetadataT\yes",
        r"\IfClassAtLeastTF{j}{2001/01/01}\yes\no",
        r"\IfClassLoadedWithOptionsTF{j}{b}\no\yes",
        r"\IfBlankTF{ }\yes\no",
        r"\IfPackageLoadedT{cite}\no\IfPackageLoadedF{cite}\yes",
        r"\IfClassLoadedT{j}{\IfFormatAtLeastT{2020-01-01}{\IfFileLoadedTF{j.cls}\yes\no}}",
        r"\def\n{yes}\ExpandArgs{Nc}\let\x{\n}\x",
        r"\ifnum\inteval{2*3}=6 \UseName{yes}\fi",
        r"\NewHook{h}\AddToHook{h}{\yes}\AddToHook{h}[x]{\no}\RemoveFromHook{h}[x]\UseHook{h}",
        r"\AddToHook{class/j/after}{\yes}",
        r"\AddToHook{env/document/begin}{\yes}",
        r"\DeclareUnknownKeyHandler{\csname#2\endcsname}\ProcessKeyOptions",
        r"\DeclareKeys{k.choices:nn={no,yes}{\UseName{\UseName{l_keys_choice_tl}}}}\ProcessKeyOptions",
    ],
)
def test_newer_commands_of_the_kernel(tmp_path, code):
    start = r"\def\yes{\gdef\@biblabel##1{##1.}}\def\no{\gdef\@biblabel##1{(##1)}}"
    bibliography = converted(tmp_path, r"\documentclass[k=yes]{j}", files={"j.cls": start + code})
    assert look(bibliography).endswith("| 1.")
