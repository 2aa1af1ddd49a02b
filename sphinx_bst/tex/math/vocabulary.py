"""The commands allowed in a formula. MathJax and LaTeX with amsmath and amssymb know them all."""

from typing import NamedTuple

from sphinx_bst.tex.symbols import table

SYMBOLS = table(r"""
    alpha α  beta β  gamma γ  delta δ  varepsilon ε  epsilon ϵ  zeta ζ  eta η  theta θ  vartheta ϑ
    iota ι  kappa κ  varkappa ϰ  lambda λ  mu μ  nu ν  xi ξ  pi π  varpi ϖ  rho ρ  varrho ϱ
    sigma σ  varsigma ς  tau τ  upsilon υ  varphi φ  phi ϕ  chi χ  psi ψ  omega ω  digamma ϝ
    Gamma Γ  Delta Δ  Theta Θ  Lambda Λ  Xi Ξ  Pi Π  Sigma Σ  Upsilon Υ  Phi Φ  Psi Ψ  Omega Ω
    aleph ℵ  beth ℶ  hbar ℏ  ell ℓ  wp ℘  Re ℜ  Im ℑ  imath ı  jmath ȷ  mho ℧  partial ∂  infty ∞
    prime ′  emptyset ∅  varnothing ∅  nabla ∇  surd √  top ⊤  angle ∠  triangle △  forall ∀
    exists ∃  nexists ∄  neg ¬  lnot ¬  flat ♭  natural ♮  sharp ♯  clubsuit ♣  diamondsuit ♢
    heartsuit ♡  spadesuit ♠  square □  Box □  blacksquare ■  Diamond ◇  lozenge ◊  bigstar ★
    checkmark ✓  complement ∁  ldots …  dots …  cdots ⋯  vdots ⋮  ddots ⋱
    sum ∑  prod ∏  coprod ∐  int ∫  iint ∬  iiint ∭  oint ∮  bigcap ⋂  bigcup ⋃  bigvee ⋁
    bigwedge ⋀  bigoplus ⨁  bigotimes ⨂  bigodot ⨀  bigsqcup ⨆
    pm ±  mp ∓  times ×  div ÷  cdot ⋅  ast ∗  star ⋆  circ ∘  bullet ∙  diamond ⋄  cap ∩  cup ∪
    uplus ⊎  sqcap ⊓  sqcup ⊔  vee ∨  lor ∨  wedge ∧  land ∧  setminus ∖  wr ≀  oplus ⊕  ominus ⊖
    otimes ⊗  oslash ⊘  odot ⊙  bigcirc ◯  dagger †  ddagger ‡  amalg ⨿  triangleleft ◁
    triangleright ▷  bigtriangleup △  bigtriangledown ▽  ltimes ⋉  rtimes ⋊  boxplus ⊞  boxtimes ⊠
    leq ≤  le ≤  geq ≥  ge ≥  neq ≠  ne ≠  leqslant ⩽  geqslant ⩾  leqq ≦  geqq ≧  ll ≪  gg ≫
    lesssim ≲  gtrsim ≳  lessapprox ⪅  gtrapprox ⪆  nleq ≰  ngeq ≱  prec ≺  succ ≻  preceq ⪯
    succeq ⪰  equiv ≡  sim ∼  simeq ≃  approx ≈  cong ≅  asymp ≍  doteq ≐  propto ∝  triangleq ≜
    subset ⊂  supset ⊃  subseteq ⊆  supseteq ⊇  subsetneq ⊊  supsetneq ⊋  sqsubseteq ⊑
    sqsupseteq ⊒  in ∈  ni ∋  notin ∉  vdash ⊢  dashv ⊣  models ⊨  perp ⊥  bot ⊥  mid ∣  nmid ∤
    parallel ∥  bowtie ⋈  smile ⌣  frown ⌢  therefore ∴  because ∵
    rightarrow →  to →  leftarrow ←  gets ←  leftrightarrow ↔  Rightarrow ⇒  Leftarrow ⇐
    Leftrightarrow ⇔  longrightarrow ⟶  longleftarrow ⟵  longleftrightarrow ⟷  Longrightarrow ⟹
    implies ⟹  Longleftarrow ⟸  Longleftrightarrow ⟺  iff ⟺  mapsto ↦  longmapsto ⟼
    hookrightarrow ↪  hookleftarrow ↩  uparrow ↑  downarrow ↓  updownarrow ↕  Uparrow ⇑
    Downarrow ⇓  nearrow ↗  searrow ↘  swarrow ↙  nwarrow ↖  rightleftharpoons ⇌
    rightleftarrows ⇄  leftrightarrows ⇆  rightharpoonup ⇀  twoheadrightarrow ↠  leadsto ⇝
    langle ⟨  rangle ⟩  lfloor ⌊  rfloor ⌋  lceil ⌈  rceil ⌉  { {  } }  lbrace {  rbrace }
    lbrack [  rbrack ]  vert |  lvert |  rvert |  | ‖  Vert ‖  lVert ‖  rVert ‖  backslash \
    colon :  # #  $ $  % %  & &  _ _
""")

#: In plain text, these symbols get a space on each side.
RELATIONS = frozenset("=<>≤≥≠⩽⩾≪≫≲≳≡∼≃≈≅∝⊂⊃⊆⊇∈∉→←↔⇒⇔⟶↦")
#: So do these, if they stand between two operands.
OPERATORS = frozenset("+-−±∓×÷⋅·*∗⋆∘∙∩∪⊎⊓⊔∨∧∖⊕⊖⊗⊘⊙⋉⋊")

FUNCTIONS = frozenset(
    f"\\{name}"
    for name in """
        arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf ker lg lim
        liminf limsup ln log max min Pr sec sin sinh sup tan tanh bmod
    """.split()  # noqa: SIM905
)

SPACES = {r"\,": " ", r"\:": " ", r"\;": " ", r"\ ": " ", r"\quad": " ", r"\qquad": " ", r"\!": ""}

#: Accent commands, each with its combining mark.
ACCENTS = table("""
    grave \u0300  acute \u0301  hat \u0302  widehat \u0302  tilde \u0303  widetilde \u0303
    bar \u0304  overline \u0305  breve \u0306  dot \u0307  ddot \u0308  mathring \u030a
    check \u030c  underline \u0332  vec \u20d7  overrightarrow \u20d7
""")

#: Font commands with an argument, each with the command that replaces it in the result.
ALPHABETS = table(r"""
    mathrm \mathrm  mathbf \mathbf  mathit \mathit  mathsf \mathsf  mathtt \mathtt
    mathcal \mathcal  mathscr \mathcal  mathbb \mathbb  Bbb \mathbb  mathds \mathbb  mathbbm \mathbb
    mathfrak \mathfrak  frak \mathfrak  boldsymbol \boldsymbol  bm \boldsymbol  pmb \boldsymbol
    bold \mathbf  mathbold \boldsymbol  mathup \mathrm  mathnormal \mathit  mathsl \mathit
    germ \mathfrak  scr \mathcal  Cal \mathcal  goth \mathfrak  boldkey \boldsymbol
    italic \mathit  slanted \mathit  operatorname \operatorname
""")

#: Font declarations, which last to the end of their group, each with its replacement.
DECLARATIONS = table(r"""
    rm \mathrm  bf \mathbf  it \mathit  sl \mathit  em \mathit  mit \mathit  sf \mathsf  tt \mathtt
    sc \mathrm  cal \mathcal
""")

#: Commands with two arguments, each with its replacement and the format of its plain text.
STACKS = {
    r"\frac": (r"\frac", "{}/{}"),
    r"\tfrac": (r"\frac", "{}/{}"),
    r"\dfrac": (r"\frac", "{}/{}"),
    r"\binom": (r"\binom", "({} choose {})"),
    r"\stackrel": (r"\overset", "{1}{0}"),
    r"\overset": (r"\overset", "{1}{0}"),
    r"\underset": (r"\underset", "{1}{0}"),
}
INFIXES = {r"\over": r"\frac", r"\choose": r"\binom", r"\atop": r"\binom"}

#: Commands whose argument is text.
BOXES = frozenset(
    {r"\mbox", r"\hbox", r"\text", r"\textrm", r"\textnormal", r"\textup", r"\textsc", r"\textmd"}
    | {r"\textit", r"\textsl", r"\emph", r"\textbf", r"\textsf", r"\texttt", r"\textgreek"}
)

#: Commands that give the following delimiter a fixed size.
DELIMITER_SIZES = frozenset(
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
)

#: The characters that can grow, each with its spelling after ``\left`` or ``\big``.
DELIMITERS = {
    **{character: character for character in "()[]|/"},
    **dict(zip("{}‖", (r"\{", r"\}", r"\|"), strict=True)),
    **{SYMBOLS[name]: name for name in (r"\langle", r"\rangle", r"\backslash")},
    **{SYMBOLS[name]: name for name in (r"\lfloor", r"\rfloor", r"\lceil", r"\rceil")},
}


class ArrayKind(NamedTuple):
    """How an environment with rows and columns is written in the result."""

    environment: str
    #: The delimiters that the environment prints around itself.
    left: str = ""
    right: str = ""
    #: The alignment of the columns, repeated as needed. Empty if the input gives it.
    alignment: str = "c"


_BRACKETS = {"p": "()", "b": "[]", "B": "{}", "v": "||", "V": "‖‖"}
#: The environments with rows and columns, by their name in the input.
ARRAYS = {
    "matrix": ArrayKind("matrix"),
    **{f"{key}matrix": ArrayKind(f"{key}matrix", *pair) for key, pair in _BRACKETS.items()},
    **dict.fromkeys(("smallmatrix", "substack"), ArrayKind("smallmatrix")),
    **{f"{key}smallmatrix": ArrayKind("smallmatrix", *pair) for key, pair in _BRACKETS.items()},
    **dict.fromkeys(("cases", "dcases"), ArrayKind("cases", "{", alignment="l")),
    **dict.fromkeys(("array", "subarray"), ArrayKind("array", alignment="")),
    **dict.fromkeys(("aligned", "split"), ArrayKind("array", alignment="rl")),
    "gathered": ArrayKind("array"),
}

#: These only change sizes and spacing, and are left out.
LAYOUT = frozenset(
    f"\\{name}"
    for name in """
        displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits mathop mathrel mathbin
        mathord mathopen mathclose mathpunct mathinner mathstrut nonumber ensuremath hline
    """.split()  # noqa: SIM905
)
