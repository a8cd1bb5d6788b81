package main

import (
	"os"
	"strconv"

	"golang.org/x/term"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/internal/report/text"
	"sop.example/sop/checker-go/sop"
)

// terminal returns the width of the terminal behind a stream, if there is one.
// The width is 0 when the terminal does not tell.
func terminal(stream any) (width int, ok bool) {
	file, ok := stream.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0, false
	}
	width, _, _ = term.GetSize(int(file.Fd()))
	return width, true
}

func obeysEscapes() bool { return os.Getenv("TERM") != "dumb" }

func (a *app) style() text.Style {
	width, isTerminal := terminal(a.stdout)
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns > 0 {
		width = columns
	}
	return text.Style{Width: width, Color: isTerminal && obeysEscapes() && os.Getenv("NO_COLOR") == ""}
}

func (a *app) outputFormat() sop.Format {
	if a.format != "" {
		return a.format
	}
	if _, ok := terminal(a.stdout); ok {
		return sop.Text
	}
	return sop.EDN
}

func syntaxOf(format sop.Format) report.Syntax {
	if format == sop.JSON {
		return report.JSON
	}
	return report.EDN
}
