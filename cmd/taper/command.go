package main

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/run/settings"
)

// A command is one of taper's verbs. Its help is made from these fields.
type command struct {
	name, arguments, summary string
	about                    string
	flags                    []flag
	examples                 []example
	run                      func(c *console, args []string) error
}

type example struct{ purpose, line string }

// A flag takes a value, unless value is "".
type flag struct {
	name, short, value string
	group, help        string
	set                func(text string) error
	// choices are the words to offer for its value.
	choices []string
	// former is an earlier name, which still works but is not shown.
	former string
	// adds says that each use adds to those before, rather than replacing them.
	adds bool
}

func switchFlag(name, group, help string, on *bool) flag {
	return flag{name: name, group: group, help: help, set: func(text string) (err error) {
		if *on, err = strconv.ParseBool(text); err != nil {
			return errors.New("want true or false")
		}
		return nil
	}}
}

func textFlag(name, value, group, help string, into *string) flag {
	return flag{name: name, value: value, group: group, help: help, set: func(text string) error {
		if *into = text; text == "" {
			return errors.New("the value is empty")
		}
		return nil
	}}
}

// dataFlag names a table, a recipe or a model to write. An animation's name is
// refused, since it is what a shell's glob leaves when the value is forgotten.
func dataFlag(name, group, help string, into *string) flag {
	f := textFlag(name, "FILE", group, help, into)
	set := f.set
	f.set = func(path string) error {
		if format.OfPath(path).Readable() {
			return errors.New("that is the name of an animation, which would be lost; give a name for the new file")
		}
		return set(path)
	}
	return f
}

func countFlag(name, value, group, help string, into *int) flag {
	return flag{name: name, value: value, group: group, help: help, set: func(text string) (err error) {
		if *into, err = strconv.Atoi(text); err != nil || *into < 1 {
			return errors.New("want a whole number above 0")
		}
		return nil
	}}
}

// reworded gives some flags the help that suits a command.
func reworded(flags []flag, helps map[string]string) []flag {
	for i, f := range flags {
		flags[i].help = cmp.Or(helps[f.name], f.help)
	}
	return flags
}

func outputFlag(value, group, help string, into *string) flag {
	return textFlag("output", value, group, help, into).orShort("o")
}

func (f flag) orShort(letter string) flag {
	f.short = letter
	return f
}

func (f flag) offering(choices ...string) flag {
	f.choices = choices
	return f
}

func (f flag) orFormerly(name string) flag {
	f.former = name
	return f
}

func allowDirFlag(group string, into *[]string) flag {
	return flag{
		name: "allow-dir", value: "DIR", group: group, adds: true,
		help: "also read sidecar files from under this folder, besides the input's folder and the current one; repeatable",
		set: func(text string) error {
			if *into = append(*into, text); !files.Exists(text) {
				return errors.New("there is no such folder")
			}
			return nil
		},
	}
}

// settingFlags returns flags that add to a layer: the named settings, or all.
func settingFlags(layer *settings.Layer, names ...string) (flags []flag) {
	flags = make([]flag, 0, cmp.Or(len(names), len(settings.Table)))
	for _, s := range settings.Table {
		if len(names) == 0 || slices.Contains(names, s.Name) {
			set := func(text string) error { return layer.Add(s, text) }
			flags = append(flags, flag{name: s.Name, value: s.Value, group: s.Group, help: s.Help, set: set, choices: s.Choices, adds: s.Kind == settings.Texts})
		}
	}
	return flags
}
