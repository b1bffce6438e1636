// Command taper changes the timing of finished animation and nothing else.
// Run taper help for its commands.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/lookup"
)

const (
	exitFailed    = 1
	exitWrongCall = 2
)

// A wrongCall is an error in the command line rather than in a file.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

// errReported says that files failed, and that the user has been told why.
var errReported = errors.New("some files failed")

func main() {
	paceCollector()
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	c := newConsole(os.Stdin, os.Stdout, os.Stderr)
	go func() {
		received := <-interrupts
		signal.Reset() // a second one ends a run that is stuck writing
		files.Abandon()
		c.stopProgress()
		c.fail(errors.New("interrupted; every file is either whole or as it was"))
		os.Exit(128 + int(received.(syscall.Signal)))
	}()
	os.Exit(run(c, os.Args[1:]))
}

// run returns the exit code of a command line.
func run(c *console, args []string) int {
	err := dispatch(c, args)
	if err == nil {
		err = c.failedWrite
	}
	switch {
	case err == nil:
		return 0
	case errors.As(err, &wrongCall{}):
		c.fail(err)
		return exitWrongCall
	case !errors.Is(err, errReported):
		c.fail(err)
	}
	return exitFailed
}

func commands() []*command {
	return []*command{retimeCommand(), infoCommand(), analyzeCommand(), fitCommand(), inbetweenCommand(), studioCommand(), completionCommand(), versionCommand()}
}

func dispatch(c *console, args []string) (err error) {
	defer fault.Recover(&err)
	if len(args) > 0 && args[0] == "retime" { // scripts start it once a file, so it does not wait for the others to be built
		return retimeCommand().execute(c, args[1:])
	}
	all := commands()
	if len(args) == 0 {
		c.note(overview(all))
		return wrongCallf("no command is given")
	}
	name, args := args[0], args[1:]
	switch {
	case name == "--version":
		name = "version"
	case name == "help" && len(args) > 0 && args[0] != "help":
		name, args = args[0], []string{"--help"}
	case name == "help" || name == "--help" || name == "-h":
		_, err := io.WriteString(c.stdout, overview(all))
		return err
	}
	if i := slices.IndexFunc(all, func(cmd *command) bool { return cmd.name == name }); i >= 0 {
		return all[i].execute(c, args)
	}
	if files.Exists(name) {
		return wrongCallf("%s is a file, and a command must come first; try taper info %[1]s, or taper help", name)
	}
	return wrongCallf("no command %q; %s", name, lookup.Hint(name, commandNames(all)))
}
