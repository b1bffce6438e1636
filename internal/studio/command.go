package studio

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/taper/taper/internal/run/settings"
)

// command returns the command line that gives what saving does, and whether that
// needs the recipe to be saved first.
func (m *motionStudio) command(s state, stack *settings.Stack) (line string, needsRecipe bool) {
	flags, ok := stack.Flat(m.Input, nil, -1).Arguments()
	if needsRecipe = !ok || m.needsRules(s); needsRecipe {
		flags = []string{"--recipe", undashed(m.RecipeOut)}
	}
	for _, dir := range m.Settings.Base.Read.AllowDirs {
		flags = append(flags, "--allow-dir", undashed(dir))
	}
	folder := m.partsFolder()
	if folder != "" && m.partsFormat() != "" {
		flags = append(flags, "--format", m.partsFormat())
	}
	return commandLine(slices.Concat([]string{"retime", undashed(m.Input)}, flags, []string{"-o", undashed(cmp.Or(folder, m.Output))})), needsRecipe
}

// commandLine returns a call of taper, quoted for this system's shell.
func commandLine(args []string) string {
	line := "taper"
	for _, word := range args {
		line += " " + quote(word, runtime.GOOS == "windows")
	}
	return line
}

func undashed(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

// quote makes a word literal in a POSIX shell, or in PowerShell.
func quote(word string, powerShell bool) string {
	if spelt := strings.ContainsFunc(word, unseen); spelt && powerShell {
		return spellForPowerShell(word)
	} else if spelt {
		return spellForShell(word)
	}
	plain := `^[A-Za-z0-9_./:+-][A-Za-z0-9_./:+=,%-]*$`
	if powerShell {
		plain = `^(--?[a-z-]+|[A-Za-z][A-Za-z0-9_./\\:-]*)$`
	}
	if ok, _ := regexp.MatchString(plain, word); ok { // both patterns are sound
		return word
	} else if powerShell {
		return "'" + strings.NewReplacer("'", "''", "‘", "‘‘", "’", "’’", "‚", "‚‚", "‛", "‛‛").Replace(word) + "'"
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// unseen reports whether a character would act on a terminal or be lost on the way
// to it, as a byte that is not UTF-8 is.
func unseen(r rune) bool { return !unicode.IsGraphic(r) || r == utf8.RuneError }

// spellForShell has printf make a word, since not every shell knows $'...'. Only
// final line feeds need that, as a substitution drops them.
func spellForShell(word string) string {
	body := strings.TrimRight(word, "\n")
	out := []byte(`"$(printf -- '`)
	for rest := body; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		for _, c := range []byte(rest[:size]) {
			if unseen(r) || strings.ContainsRune(`'"\%!`, r) {
				out = fmt.Appendf(out, `\%03o`, c)
			} else {
				out = append(out, c)
			}
		}
		rest = rest[size:]
	}
	return string(out) + `')"` + strings.Repeat(`$'\n'`, len(word)-len(body))
}

func spellForPowerShell(word string) string {
	out := []byte{'"'}
	for _, r := range word {
		if !unseen(r) && !strings.ContainsRune("\"“”„$`", r) {
			out = utf8.AppendRune(out, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			out = fmt.Appendf(out, "$([char]%d)", unit)
		}
	}
	return string(out) + `"`
}
