-- Records what LuaLaTeX typesets: one page for each item, one JSON line for each page,
-- as runs of [font, text]. Font is r, i, b, bi, or ? where it is not judged (mathematics).
local out = io.open("pages.jsonl", "w")
local GREEK = {[11] = "α", [12] = "β", [13] = "γ", [14] = "δ", [21] = "λ", [22] = "μ", [25] = "π"}
local runs, in_math
failed, item = {}, 0

local function put(face, text)
  local last = runs[#runs]
  if last and (last[1] == face or text == " ") then last[2] = last[2] .. text
  else runs[#runs + 1] = {face, text} end
end

local function put_glyph(n)
  local f = font.getfont(n.font) or {}
  local name = (f.psname or f.name or ""):lower()
  local code = ((f.characters or {})[n.char] or {}).unicode or n.char
  local text = type(code) == "table" and utf8.char(table.unpack(code)) or utf8.char(code)
  if name:find("^[lc]mmi") then text = GREEK[n.char] or text end
  local slanted = name:find("italic") or name:find("oblique") or name:find("slant")
  local face = (name:find("bold") and "b" or "") .. (slanted and "i" or "")
  put(in_math > 0 and "?" or face == "" and "r" or face, text)
end

local function walk(head)
  for n in node.traverse(head) do
    local kind = node.type(n.id)
    if kind == "glyph" then put_glyph(n)
    elseif kind == "disc" then walk(n.replace)
    elseif kind == "math" then in_math = in_math + (n.subtype == 0 and 1 or -1)
    elseif kind == "hlist" or kind == "vlist" then walk(n.head)
    elseif kind == "rule" and n.width > 500000 then put("?", "—")
    elseif kind == "glue" and n.leader then put("?", "—")
    elseif kind == "glue" and in_math == 0 and (n.width > 0 or n.subtype == 2 or n.subtype == 9) then put("r", " ")
    elseif kind == "kern" and in_math == 0 and n.subtype == 1 and n.kern > 100000 then put("r", " ")
    end
  end
end

require("lualibs")
luatexbase.add_to_callback("pre_shipout_filter", function(box)
  runs, in_math = {}, 0
  walk(box.head)
  out:write(utilities.json.tostring({runs = runs}), "\n")
  return true
end, "record")
luatexbase.add_to_callback("show_error_hook", function() failed[#failed + 1] = item end, "record")
luatexbase.add_to_callback("stop_run", function()
  out:write('{"failed":[', table.concat(failed, ","), "]}\n")
  out:close()
end, "record")
