-- What `.ci/neovim` does inside the editor. Any error leaves it to quit with a failure.

local function await(what, has_come)
  assert(vim.wait(20000, has_come, 10), "no " .. what .. " came from the server")
  print("ok: " .. what .. "\n")
end

local function line(number)
  return vim.fn.getline(number)
end

-- The string puts the protocol's columns out of step with the editor's.
vim.fn.writefile({
  "program shop;",
  "var total: integer;",
  "procedure add(total: integer);",
  "begin writeln(total) end;",
  'begin write("é😀"); totl := 1; add(total) end.',
}, "shop.pls")
vim.cmd("edit shop.pls")
local column = line(5):find("totl") - 1

await("diagnostic", function()
  local first = vim.diagnostic.get(0)[1]
  return first and first.lnum == 4 and first.col == column and first.message:find("`totl`") ~= nil
end)

vim.api.nvim_buf_set_text(0, 4, column + 3, 4, column + 3, { "a" })
await("end of the diagnostic", function()
  return #vim.diagnostic.get(0) == 0
end)

vim.api.nvim_win_set_cursor(0, { 5, column })
vim.lsp.buf.definition()
await("definition", function()
  return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 2, 4 })
end)

vim.lsp.buf.rename("sum")
await("rename", function()
  return line(2) == "var sum: integer;"
    and line(4) == "begin writeln(total) end;"
    and line(5) == 'begin write("é😀"); sum := 1; add(sum) end.'
end)

vim.cmd("quitall!")
