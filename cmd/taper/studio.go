package main

import (
	"cmp"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"

	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/internal/studio"
)

type studioCall struct {
	studio.Config
	port      int
	noBrowser bool
}

func studioCommand() *command {
	s := studioCall{Config: studio.Config{Settings: &settings.Stack{}}}
	return &command{
		name: "studio", arguments: "FILE [-o OUTPUT] [flags]", summary: "shape timing by hand in the browser, and watch it play",
		about: `Opens a page on which to drag a speed curve or pins and see the motion change, or to pose the skeletons of key
drawings. It is served to this machine only, until you press Ctrl-C, and saves only where it says at the start.
Save keeps the recipe with the output, and the next start offers to go on from it.`,
		flags: append(settingFlags(&s.Settings.Flags, "source-fps", "path", "orient"),
			outputFlag("FILE", "Write", "where Save writes (default: a new name beside the input)", &s.Output),
			dataFlag("recipe-out", "Write", "where Save and Save recipe write the recipe (default: a new name beside the output)", &s.RecipeOut),
			textFlag("recipe", "FILE", "Reuse", "start from this recipe", &s.Recipe),
			flag{name: "port", value: "N", group: "Access", help: "listen on this port of 127.0.0.1 (default: a free one)", set: s.setPort},
			switchFlag("no-browser", "Access", "only print the page's address", &s.noBrowser),
			allowDirFlag("Access", &s.Settings.Base.Read.AllowDirs)),
		examples: []example{{"retime a capture by hand", "taper studio walk.bvh -o walk-slow.bvh"}},
		run:      s.run,
	}
}

func (s *studioCall) setPort(text string) (err error) {
	if s.port, err = strconv.Atoi(text); err != nil || s.port < 0 || s.port > 65535 {
		return errors.New("want a port from 1 to 65535")
	}
	return nil
}

func (s *studioCall) run(c *console, args []string) (err error) {
	switch {
	case len(args) != 1 || args[0] == pipeline.Stream || s.Output == pipeline.Stream || s.RecipeOut == pipeline.Stream:
		return wrongCallf("studio takes one file, and no standard input or output; see taper help studio")
	case s.Output != "" && exporters.FormatOf(s.Output) == "":
		return wrongCallf("-o %s: the name gives no format; end it in %s", s.Output, format.Endings())
	case s.Recipe != "":
		s.Settings.Recipe, err = settings.OpenRecipe(s.Recipe)
	}
	s.Input = args[0]
	clash := pipeline.Reserved{"-o": s.Output, "--recipe-out": s.RecipeOut}.Check(args, "the input")
	if err = cmp.Or(err, s.Settings.Validate(), clash, c.checkUnread(s.Settings.Reads(), s.Output), c.checkUnread(s.Settings.Models(), s.RecipeOut)); err != nil {
		return wrongCall{err}
	}
	server, err := studio.Open(s.Config)
	if err != nil {
		return err
	}
	c.warn(s.Input, server.Warnings)
	address, err := server.Listen(s.port)
	if err != nil {
		return err
	}
	c.result("%s", address)
	writes := strings.Join(server.Writes, " and ")
	if earlier := strings.Join(server.Earlier, " and "); earlier != "" && earlier != writes {
		writes = earlier + " if you go on from your saved work, or else to " + writes
	}
	c.note("taper: the studio saves to " + printable(writes) + "; press Ctrl-C to close it\n")
	if !s.noBrowser {
		if err := openBrowser(address); err != nil {
			c.note("taper: warning: no browser could be opened; open that address yourself\n")
		}
	}
	if os.Getenv("TAPER_STUDIO_ENDS_WITH_STDIN") == "1" { // so that it does not outlive a program that crashes
		go func() { _, _ = io.Copy(io.Discard, c.stdin); _ = server.Close() }()
	}
	if err := server.Serve(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

func openBrowser(address string) error {
	opener := map[string][]string{"darwin": {"open"}, "windows": {"rundll32", "url.dll,FileProtocolHandler"}}[runtime.GOOS]
	if opener == nil {
		opener = []string{"xdg-open"}
	}
	cmd := exec.Command(opener[0], append(opener[1:], address)...)
	if err := cmd.Start(); err != nil {
		return err
	}
	go func() { _ = cmd.Wait() }() // a browser's own failures are not Taper's to report
	return nil
}
