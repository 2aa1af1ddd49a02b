%if web
% Links: the URL, the e-print, the PubMed number and the DOI.

% Whether the last result of unescape contains a space.
INTEGERS { has.space }

% Whether scanned has no backslash, brace or space. Their codes are 92, 123, 125 and 32.
FUNCTION {unescaped?}
{ scanned #1 #8 substring$ "https://" = { #9 } { #1 } if$
  { duplicate$ scanned swap$ #1 substring$ chr.to.int$
    duplicate$ #92 > { #123 < } { duplicate$ #32 > { #92 < } { pop$ #0 } if$ } if$
  }
    { #1 + }
  while$
  #1 + scanned swap$ #1 substring$ "" =
}

% ( field -- url ) Remove the backslashes and braces with which exporters escape a URL for TeX.
FUNCTION {unescape}
{ #0 'has.space :=
  or.nothing duplicate$ " " * scan
  unescaped?
    'skip$
    { "\url" drop.prefix scan.marks
      'next.mark?
        { char " " = { #1 'has.space := } 'skip$ if$
          char "\" = char "{" = + char "}" = + 'skip$ { char * } if$
        }
      while$
    }
  if$
}

FUNCTION {drop.scheme} { "https://" drop.prefix "http://" drop.prefix "www." drop.prefix }
FUNCTION {url?}        { duplicate$ drop.scheme = not }

% ( identifier -- text ) Encode it for the first argument of \href, with or without hyperref.
FUNCTION {as.target}
{ scan.marks
  'next.mark?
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

% ( text -- text ) TeX code that prints the text as it is, and may break the line after a slash.
FUNCTION {as.text}
{ or.nothing scan.marks
  'next.mark? { escaped.char * char "/" = { "\allowbreak{}" * } 'skip$ if$ } while$
}

STRINGS { resolver identifier caption }

% ( identifier resolver caption -- link )
FUNCTION {make.link}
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

% ( url -- text )
FUNCTION {decode}
{ scan.marks
  'next.mark?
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

% ( text -- doi ) Remove a prefix such as "doi:" or "https://doi.org/".
FUNCTION {bare.doi}
{ duplicate$ url? { drop.scheme decode } 'skip$ if$
  "dx." drop.prefix "doi.org/" drop.prefix "doi:" drop.prefix "DOI:" drop.prefix " " drop.prefix
}

STRINGS { this.doi this.eprint this.url }
INTEGERS { url.has.space }

% The resolver and the caption of each archive.
FUNCTION {at.arxiv}  { "https://arxiv.org/abs/" "arXiv:" }
FUNCTION {at.pubmed} { "https://pubmed.ncbi.nlm.nih.gov/" "PMID:" }
FUNCTION {at.pmc}    { "https://pmc.ncbi.nlm.nih.gov/articles/" "PMCID:" }

FUNCTION {eprint.archive} { archiveprefix eprinttype otherwise }

% ( name -- flag )
FUNCTION {archive.is?} { eprint.archive purify$ lower.case = }

% ( field -- identifier ) Without a caption that the database repeats.
FUNCTION {bare.number}
{ duplicate$ given?
    { unescape "PMID:" drop.prefix "PMCID:" drop.prefix "hdl:" drop.prefix " " drop.prefix }
    { pop$ "" }
  if$
}

FUNCTION {pubmed.number} { pubmed pmid otherwise bare.number }

% An e-print without an archive is from arXiv if it looks like 2301.01234 or hep-th/9901001.
FUNCTION {arxiv?}
{ eprint.archive given?
    { "arxiv" archive.is? }
    { this.eprint #5 #1 substring$ "." = this.eprint #-8 #1 substring$ "/" = either }
  if$
}

% ( -- resolver caption ) The resolver is "" if the archive of the e-print is not known.
FUNCTION {at.archive}
{ "" eprint.archive as.text ":" suffixed
  arxiv? { pop$ pop$ at.arxiv } 'skip$ if$
  "pubmed" archive.is? "pmid" archive.is? either { pop$ pop$ at.pubmed } 'skip$ if$
  "pmcid" archive.is? "pmc" archive.is? either { pop$ pop$ at.pmc } 'skip$ if$
  "hdl" archive.is? "handle" archive.is? either
    { pop$ pop$ "https://hdl.handle.net/" "hdl:" }
    'skip$
  if$
}

% ( field -- flag ) Whether it is only a link to the URL.
FUNCTION {is.the.url?} { duplicate$ given? { this.url "\url{" "}" wrap = } { pop$ #0 } if$ }

% Most URLs cannot start with doi.org or with 10, and so need not be decoded.
FUNCTION {url.may.be.doi?}
{ this.url drop.scheme #1 #1 substring$ lower.case duplicate$ "d" = swap$ "1" = either }

% Whether the URL leads to the DOI or to the e-print.
FUNCTION {url.repeats?}
{ this.doi given? 'url.may.be.doi? { #0 } if$
    { this.url bare.doi lower.case this.doi lower.case = }
    { #0 }
  if$
  this.eprint given?
    { this.url drop.scheme "arxiv.org/abs/" this.eprint * = arxiv? both either }
    'skip$
  if$
}

% ( offset -- flag ) Whether another URL starts at that distance after char.
FUNCTION {url.ahead?} { cursor + this.url swap$ #8 substring$ url? }

% Whether the URL starts with a host, as in example.org/a. A browser would read that as a path.
FUNCTION {starts.with.host?}
{ this.url scan
  #0
  { next.char? char "/" = char ":" = either not both }
    { char "." = #-1 peek "." = not both cursor #1 > both either }
  while$
  char "/" = both this.url "www." starts.with? either
}

FUNCTION {scheme.missing?} { this.url "https://" starts.with? { #0 } 'starts.with.host? if$ }

% The field may contain several URLs. A space that does not separate two is part of the URL.
FUNCTION {separate.urls}
{ this.url scan
  ""
  'next.char?
    { char
      char " " = { pop$ #1 url.ahead? { "}, \url{" } { "%20" } if$ } 'skip$ if$
      char ";" = char "," = either
        { #1 peek " " = #2 url.ahead? both { pop$ "" } 'skip$ if$ }
        'skip$
      if$
      *
    }
  while$
}

FUNCTION {url.links}
{ scheme.missing? { "\url{https://" } { "\url{" } if$
  url.has.space 'separate.urls 'this.url if$ * "}" *
}

FUNCTION {read.links}
{ doi given? { doi unescape bare.doi } { "" } if$ 'this.doi :=
  url unescape 'this.url := has.space 'url.has.space :=
  eprint given? { eprint bare.number "arXiv:" drop.prefix "arxiv:" drop.prefix } { "" } if$
  'this.eprint :=
  % Some publishers put the URL of their PDF in the eprint field.
  this.eprint given? { this.eprint url? } { #0 } if$
    { this.url this.doi otherwise given?
        'skip$
        { this.eprint 'this.url := has.space 'url.has.space := }
      if$
      "" 'this.eprint :=
    }
    'skip$
  if$
}
%if links

% ( field name -- text ) A space and a link such as "[pdf]", or "" if the field is empty.
FUNCTION {named.link}
{ as.text 'caption := unescape 'this.url :=
  this.url given?
    { scheme.missing? { " [\href{https://" } { " [\href{" } if$
      this.url scan
      'next.char?
        { char "%" = char "#" = either { "\" * } 'skip$ if$
          char " " = { "\%20" } 'char if$ *
        }
      while$
      "}{" * caption * "}]" *
    }
    { "" }
  if$
}

% These follow the entry's last full stop.
FUNCTION {named.links}
{ ""
  <named.links>
}
%end
%if not apa

FUNCTION {say.isbn}
{ book? "incollection" is? either "proceedings" is? either "booklet" is? either "manual" is? either
    { isbn or.nothing "ISBN " drop.prefix "ISBN " prefixed say.block }
    'skip$
  if$
}

FUNCTION {eprint.link}
{ this.eprint at.archive 'caption :=
  duplicate$ given? { caption make.link } { pop$ as.text caption prefixed } if$
  arxiv? { primaryclass eprintclass otherwise " [" "]" wrap * } 'skip$ if$
}

% Some types of entry do not print howpublished. For the others, this is a copy of it.
STRINGS { said.howpublished }

FUNCTION {say.howpublished} { howpublished or.nothing duplicate$ 'said.howpublished := say }

FUNCTION {say.url}
{ this.url given? { url.repeats? said.howpublished is.the.url? + note is.the.url? + not } { #0 } if$
    { url.links urldate given? { urldate <accessed> " (" ")" wrap * } 'skip$ if$ say }
    { said.howpublished "\url" starts.with? { urldate <Accessed> say } 'skip$ if$ }
  if$
  "" 'said.howpublished :=
}

% ( identifier resolver caption -- ) The e-print may have given the same link already.
FUNCTION {say.number}
{ make.link duplicate$ given? this.eprint given? both
    { duplicate$ eprint.link = { pop$ "" } 'skip$ if$ }
    'skip$
  if$
  say
}

FUNCTION {say.links}
{ isbn given? 'say.isbn 'skip$ if$
  block break
  say.url
  this.eprint given? { eprint.link say } 'skip$ if$
  pubmed given? pmid given? either { pubmed.number at.pubmed say.number } 'skip$ if$
  pmcid given? { pmcid bare.number at.pmc say.number } 'skip$ if$
  this.doi given? { this.doi "https://doi.org/" "doi:" make.link say } 'skip$ if$
}
%end
%else
FUNCTION {say.howpublished} { howpublished say }
%end
