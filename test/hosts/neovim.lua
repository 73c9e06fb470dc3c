-- Runs after the lines of docs/reference/editors.md, does what a user would, and prints what Neovim then has, as JSON.
local seen = {}

local function await(find)
  assert(vim.wait(120000, function() return find() end, 50), debug.traceback("timed out"))
  return find()
end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text) > 0, text)
end

--- The virtual text that the user sees, by line.
local function lenses()
  local shown = {}
  for _, namespace in pairs(vim.api.nvim_get_namespaces()) do
    for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })) do
      local text = table.concat(vim.tbl_map(function(chunk) return chunk[1] end, mark[4].virt_text or {}))
      if text:find("→") or text:find("join point") then table.insert(shown, (mark[2] + 1) .. ": " .. text) end
    end
  end
  return #shown > 0 and shown
end

local function open(name)
  vim.cmd("edit " .. name)
  return await(lenses)
end

local function ask(method)
  return vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(), 120000)[1].result
end

local function tour()
  seen.source = open("src/shop/OrderService.ts")
  go_to("close(")
  seen.hover = ask("textDocument/hover").contents.value
  vim.lsp.codelens.run()
  seen.quickfix = vim.tbl_map(function(item) return vim.fn.bufname(item.bufnr) .. ":" .. item.lnum end, vim.fn.getqflist())
  vim.cmd("cclose")

  seen.config = open("aspects.config.json")[1]
  go_to("services()")
  vim.cmd("normal! 4lx")
  seen.diagnostic = await(function() return vim.diagnostic.get(0)[1] end).message
  seen.completion = vim.tbl_map(function(item) return item.label end, ask("textDocument/completion").items)
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  await(function() return #vim.diagnostic.get(0) == 0 end)
  seen.mended = vim.trim(vim.api.nvim_get_current_line())
end

vim.schedule(function()
  local ok, cause = pcall(tour)
  io.stdout:write(ok and vim.json.encode(seen) or tostring(cause))
  vim.cmd(ok and "qall!" or "cquit!")
end)
