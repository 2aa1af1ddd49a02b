%if web
% Links: the URL, the e-print, the PubMed number and the DOI.

% ( field -- address ) Exporters escape addresses for TeX, each in its own way. Undo that.
FUNCTION {unescape}
{ or.nothing "\url" drop.prefix scan
  ""
  'next.char?
    { char "\" = char "{" = either char "}" = either 'skip$ { char * } if$ }
  while$
}

FUNCTION {drop.scheme} { "https://" drop.prefix "http://" drop.prefix "www." drop.prefix }
FUNCTION {address?}    { duplicate$ drop.scheme = not }

% ( text -- text ) Safe in the first argument of \href, with or without hyperref.
FUNCTION {as.target}
{ scan
  ""
  'next.char?
    { char
      char "%" = { pop$ "\%25" } 'skip$ if$
      char "#" = { pop$ "\%23" } 'skip$ if$
      char "?" = { pop$ "\%3F" } 'skip$ if$
      char "<" = { pop$ "\%3C" } 'skip$ if$
      char ">" = { pop$ "\%3E" } 'skip$ if$
      char "^" = { pop$ "\%5E" } 'skip$ if$
      char " " = { pop$ "\%20" } 'skip$ if$
      *
    }
  while$
}

% ( text -- text ) Printed just as it is, with a chance to break the line after a slash.
FUNCTION {as.text}
{ or.nothing scan
  ""
  'next.char?
    { char
      char "_" = char "#" = either char "%" = either char "&" = either char "$" = either
        { "\" swap$ * }
        'skip$
      if$
      char "<" = { pop$ "\textless{}" } 'skip$ if$
      char ">" = { pop$ "\textgreater{}" } 'skip$ if$
      char "^" = { pop$ "\textasciicircum{}" } 'skip$ if$
      char "~" = { pop$ "\textasciitilde{}" } 'skip$ if$
      char "/" = { "\allowbreak{}" * } 'skip$ if$
      char "-" = { #1 peek "-" = { "{}" * } 'skip$ if$ } 'skip$ if$
      *
    }
  while$
}

STRINGS { resolver identifier caption }

% ( identifier resolver caption -- link )
FUNCTION {link}
{ 'caption := 'resolver := 'identifier :=
  identifier given?
    { "\href{" resolver * identifier as.target * "}{" * caption * identifier as.text * "}" * }
    { "" }
  if$
}

% ( digit -- value )
FUNCTION {hex.value} { lower.case chr.to.int$ duplicate$ #96 > { #87 } { #48 } if$ - }
FUNCTION {twice}     { duplicate$ + }

% Whether char starts the code of a punctuation mark, such as %2F.
FUNCTION {percent.code?}
{ char "%" =
    { #1 peek "2" = #1 peek "3" = either #1 peek "5" = either #2 peek given? both }
    { #0 }
  if$
}

% ( address -- text )
FUNCTION {decode}
{ scan
  ""
  'next.char?
    { percent.code?
        { #1 peek hex.value twice twice twice twice #2 peek hex.value + int.to.chr$
          cursor #2 + 'cursor :=
        }
        'char
      if$
      *
    }
  while$
}

% ( text -- doi ) Without what people put before a DOI.
FUNCTION {bare.doi}
{ duplicate$ address? { drop.scheme decode } 'skip$ if$
  "dx." drop.prefix "doi.org/" drop.prefix "doi:" drop.prefix "DOI:" drop.prefix " " drop.prefix
}

STRINGS { this.doi this.eprint this.url }

FUNCTION {pubmed.link} { "https://pubmed.ncbi.nlm.nih.gov/" "PMID:" link }
FUNCTION {archive}     { archiveprefix eprinttype otherwise }

% An e-print that names no archive is taken for arXiv's if it reads 2301.01234 or hep-th/9901001.
FUNCTION {arxiv?}
{ archive given?
    { archive purify$ lower.case "arxiv" = }
    { this.eprint #5 #1 substring$ "." = this.eprint #-8 #1 substring$ "/" = either }
  if$
}

FUNCTION {eprint.link}
{ arxiv?
    { this.eprint "https://arxiv.org/abs/" "arXiv:" link
      primaryclass eprintclass otherwise " [" "]" wrap *
    }
    { archive lower.case "pubmed" =
        { this.eprint pubmed.link }
        { this.eprint as.text archive as.text ":" suffixed prefixed }
      if$
    }
  if$
}

% Whether the URL leads where the entry already does.
FUNCTION {url.repeats?}
{ this.url bare.doi lower.case this.doi lower.case =
  this.url drop.scheme "arxiv.org/abs/" this.eprint * = arxiv? both either
  this.url "\url{" "}" wrap
  duplicate$ howpublished or.nothing = swap$ note or.nothing = either either
}

% ( offset -- flag ) Whether another address starts that far after char.
FUNCTION {address.ahead?} { cursor + this.url swap$ #8 substring$ address? }

% Whether the URL starts with a host, as example.org/a does. A browser would take that for a file.
FUNCTION {scheme.missing?}
{ this.url scan
  #0
  { next.char? char "/" = char ":" = either not both }
    { char "." = #-1 peek "." = not both cursor #1 > both either }
  while$
  char "/" = both this.url "www." starts.with? either
}

% A field may list several addresses. Any other space is part of one.
FUNCTION {url.links}
{ scheme.missing? { "\url{https://" } { "\url{" } if$
  this.url scan
  'next.char?
    { char
      char " " = { pop$ #1 address.ahead? { "}, \url{" } { "%20" } if$ } 'skip$ if$
      char ";" = char "," = either
        { #1 peek " " = #2 address.ahead? both { pop$ "" } 'skip$ if$ }
        'skip$
      if$
      *
    }
  while$
  "}" *
}

FUNCTION {read.links}
{ doi unescape bare.doi 'this.doi :=
  url unescape 'this.url :=
  eprint unescape "arXiv:" drop.prefix "arxiv:" drop.prefix 'this.eprint :=
  % Some publishers put the address of their PDF in the eprint field.
  this.eprint address?
    { this.url this.doi otherwise given? 'skip$ { this.eprint 'this.url := } if$
      "" 'this.eprint :=
    }
    'skip$
  if$
}

FUNCTION {say.links}
{ read.links
  block break
  this.url given? { url.repeats? not } { #0 } if$
    { url.links urldate " (accessed " ")" wrap * say }
    { howpublished or.nothing "\url" starts.with? { urldate "Accessed " prefixed say } 'skip$ if$ }
  if$
  this.eprint given? { eprint.link say } 'skip$ if$
  pubmed unescape pubmed.link say
  this.doi "https://doi.org/" "doi:" link say
}
%end
