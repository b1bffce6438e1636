package main

import (
	"fmt"
	"strings"
)

var completers = map[string]func(b *strings.Builder, all []*command){"bash": completeBash, "zsh": completeZsh, "fish": completeFish}

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *command {
	return &command{
		name: "completion", arguments: "SHELL", summary: "print the script that completes commands in bash, zsh or fish",
		about: `Prints a completion script. For bash, add eval "$(taper completion bash)" to ~/.bashrc. For zsh, add the same with zsh
to ~/.zshrc, after compinit. For fish, save the script as ~/.config/fish/completions/taper.fish.`,
		run: func(c *console, args []string) error {
			if len(args) != 1 || completers[args[0]] == nil {
				return wrongCallf("completion takes one of %s", strings.Join(shells, ", "))
			}
			var b strings.Builder
			completers[args[0]](&b, commands())
			c.write(b.String())
			return nil
		},
	}
}

func (f flag) takesPath() bool {
	return strings.HasPrefix(f.value, "FILE") || f.value == "PATH" || f.value == "DIR"
}

// spellings returns a flag's names with their dashes.
func (f flag) spellings() []string {
	if f.short != "" {
		return []string{"--" + f.name, "-" + f.short}
	}
	return []string{"--" + f.name}
}

// brief returns the first clause of a flag's help.
func (f flag) brief() string {
	if end := strings.IndexAny(f.help[min(12, len(f.help)):], ";:("); end >= 0 {
		return strings.TrimSpace(f.help[:12+end])
	}
	return f.help
}

// words returns what a command takes in place of files, or nil.
func (cmd *command) words() []string {
	if cmd.arguments == "SHELL" {
		return shells
	}
	return nil
}

func commandNames(all []*command) (names []string) {
	for _, cmd := range all {
		names = append(names, cmd.name)
	}
	return names
}

func completeBash(b *strings.Builder, all []*command) {
	fmt.Fprintf(b, `_taper() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} words= flags=
	[[ $word == = ]] && word=
	[[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}
	if ((COMP_CWORD == 1)) || [[ $before == help ]]; then
		words='help %s'
	else case ${COMP_WORDS[1]} in
`, strings.Join(commandNames(all), " "))
	for _, cmd := range all {
		flags := []string{"--help"}
		fmt.Fprintf(b, "\t%s)\n\t\twords='%s'\n\t\tcase $before in\n", cmd.name, strings.Join(cmd.words(), " "))
		for _, f := range cmd.flags {
			if flags = append(flags, f.spellings()...); f.value != "" && !f.takesPath() {
				fmt.Fprintf(b, "\t\t%s) words='%s '; compopt +o default 2>/dev/null ;;\n", strings.Join(f.spellings(), "|"), strings.Join(f.choices, " "))
			}
		}
		fmt.Fprintf(b, "\t\tesac\n\t\tflags='%s' ;;\n", strings.Join(flags, " "))
	}
	b.WriteString(`	esac; fi
	[[ $word == -* ]] && words=$flags
	COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _taper taper
`)
}

func completeZsh(b *strings.Builder, all []*command) {
	escape := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	b.WriteString("#compdef taper\n_taper() {\n\tlocal -a verbs=(")
	for _, cmd := range all {
		fmt.Fprintf(b, "\n\t\t'%s:%s'", cmd.name, escape(cmd.summary))
	}
	b.WriteString(`
	)
	if ((CURRENT == 2)) || [[ $words[2] == help ]]; then
		_describe command verbs
		return
	fi
	shift words
	((CURRENT--))
	case $words[1] in
`)
	for _, cmd := range all {
		fmt.Fprintf(b, "\t%s) _arguments", cmd.name)
		for _, f := range cmd.flags {
			joiner, value := "", ""
			if f.takesPath() {
				joiner, value = "=", ":"+escape(f.value)+":_files"
			} else if f.value != "" {
				joiner, value = "=", ":"+escape(f.value)+":("+escape(strings.Join(f.choices, " "))+")"
			}
			for _, name := range f.spellings() {
				fmt.Fprintf(b, " \\\n\t\t'*%s%s[%s]%s'", name, joiner, escape(f.brief()), value)
			}
		}
		if words := cmd.words(); words != nil {
			fmt.Fprintf(b, " '1:word:(%s)' ;;\n", strings.Join(words, " "))
		} else {
			b.WriteString(" '*:file:_files' ;;\n")
		}
	}
	b.WriteString("\tesac\n}\nif [[ $funcstack[1] == _taper ]]; then _taper \"$@\"; else compdef _taper taper; fi\n")
}

func completeFish(b *strings.Builder, all []*command) {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	for _, cmd := range all {
		fmt.Fprintf(b, "complete -c taper -f -n '__fish_use_subcommand; or __fish_seen_subcommand_from help' -a %s -d '%s'\n", cmd.name, escape(cmd.summary))
		start := fmt.Sprintf("complete -c taper -n '__fish_seen_subcommand_from %s'", cmd.name)
		if words := cmd.words(); words != nil {
			fmt.Fprintf(b, "%s -f -a '%s'\n", start, strings.Join(words, " "))
		}
		for _, f := range cmd.flags {
			fmt.Fprintf(b, "%s -l %s -d '%s'", start, f.name, escape(f.brief()))
			if f.short != "" {
				b.WriteString(" -s " + f.short)
			}
			if f.takesPath() {
				b.WriteString(" -r")
			} else if f.value != "" {
				fmt.Fprintf(b, " -x -a '%s'", strings.Join(f.choices, " "))
			}
			b.WriteByte('\n')
		}
	}
}
