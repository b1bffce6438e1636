package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/taper/taper/internal/base/lookup"
)

// A parser reads the flags of one command line.
type parser struct {
	console *console
	args    []string
	// values has what each flag was given, by its present name.
	values  map[string][]string
	failure error
}

// A flagValue lets pflag set a flag, and keeps the error in the flag's own words.
type flagValue struct {
	*flag
	*parser
	spelling string
}

func (v flagValue) String() string { return "" }
func (v flagValue) Type() string   { return v.value }

func (v flagValue) Set(text string) error {
	err := v.set(text)
	attached := slices.Contains(v.args, "--"+v.spelling+"="+text)
	if strings.HasPrefix(text, "--") && len(text) > 2 && v.value != "" && !attached {
		v.failure = wrongCallf("--%s needs a value (%s) before %s", v.spelling, v.value, text)
	} else if err != nil {
		v.failure = wrongCallf("--%s %s: %w", v.spelling, text, err)
	}
	v.values[v.name], v.console.given[v.spelling] = append(v.values[v.name], text), v.value != "" || text != "false"
	return v.failure
}

// warnOfRepeats names the flags of which only the last use counts.
func (p *parser) warnOfRepeats(cmd *command) {
	for _, f := range cmd.flags {
		values := p.values[f.name]
		if len(values) < 2 || f.adds {
			continue
		}
		warning := fmt.Sprintf("--%s is given %d times, and only the last counts", f.name, len(values))
		if f.value != "" {
			warning += ": " + values[len(values)-1]
		}
		if f.name == "trim" && cmd.name == "retime" {
			warning += "; to make a clip of each part, use --split"
		}
		p.console.slip(warning)
	}
}

func (cmd *command) execute(c *console, args []string) error {
	set := pflag.NewFlagSet(cmd.name, pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.Usage = func() {}
	p := &parser{console: c, args: args, values: map[string][]string{}}
	define := func(f *flag, spelling, short string) {
		if defined := set.VarPF(flagValue{f, p, spelling}, spelling, short, f.help); f.value == "" {
			defined.NoOptDefVal = "true"
		}
	}
	for i := range cmd.flags {
		f := &cmd.flags[i]
		if define(f, f.name, f.short); f.former != "" {
			define(f, f.former, "")
		}
	}
	err := set.Parse(args)
	var unknown *pflag.NotExistError
	var bare *pflag.ValueRequiredError
	switch {
	case err == nil:
		p.warnOfRepeats(cmd)
		return cmd.run(c, set.Args())
	case errors.Is(err, pflag.ErrHelp):
		c.write(cmd.help())
		return nil
	case p.failure != nil:
		return p.failure
	case errors.As(err, &bare):
		return wrongCallf("--%s needs a value (%s)", bare.GetFlag().Name, bare.GetFlag().Value.Type())
	case errors.As(err, &unknown):
		name, dashes := unknown.GetSpecifiedName(), "--"
		if letters := unknown.GetSpecifiedShortnames(); letters != "" {
			name, dashes = letters, "-"
		}
		var names []string
		for _, f := range cmd.flags {
			names = append(names, "--"+f.name)
		}
		if len(lookup.Near("--"+name, names)) > 0 {
			return wrongCallf("no flag %s%s; %s", dashes, name, lookup.Hint("--"+name, names))
		}
		return wrongCallf("no flag %s%s; taper help %s lists them", dashes, name, cmd.name)
	}
	return wrongCallf("%v; see taper help %s", err, cmd.name)
}
