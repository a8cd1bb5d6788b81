// Package syntax scans what Clojure prints, which is more than EDN, and JSON.
//
// A value that matters is reduced to its canonical text, which two values share
// exactly when Clojure calls them equal. Everything else is skipped unparsed.
package syntax

import (
	"bytes"
	"errors"
	"fmt"
)

const (
	// MaxDepth is the deepest that forms may nest.
	MaxDepth = 1024
	// MaxLength is the longest that a canonical text may be.
	MaxLength = 16 << 20
	// ByteOrderMark may begin a file.
	ByteOrderMark = "\ufeff"
)

var (
	// ErrCut says that the text ends inside a form.
	ErrCut = errors.New("the text ends in the middle of a value")
	// ErrDeep says that forms nest deeper than MaxDepth.
	ErrDeep = errors.New("values are nested deeper than the limit of 1024")
	// ErrLong says that a canonical text would be longer than MaxLength.
	ErrLong = errors.New("a value is larger than the limit of 16 MiB")
)

// A Scanner moves through Text one form at a time. After an error, Pos is where
// it was found.
type Scanner struct {
	Text []byte
	Pos  int
	// JSON makes a colon white space, and null nil.
	JSON bool
	// Partial says that more text follows, so that a token or a comment that
	// touches the end may be incomplete.
	Partial bool
	// Identities makes two printed objects equal only if they are the same object.
	Identities bool

	depth int
}

// Classes of bytes. A blank also ends a token.
const (
	blank = 1 << iota
	delimiter
	blankInJSON
)

var classes = [256]uint8{
	' ': blank, '\t': blank, '\n': blank, '\r': blank, '\f': blank, '\v': blank, ',': blank,
	'(': delimiter, ')': delimiter, '[': delimiter, ']': delimiter, '{': delimiter, '}': delimiter,
	'"': delimiter, ';': delimiter, '\\': delimiter,
	':': blankInJSON,
}

// IsBlank says whether c is white space or a comma.
func IsBlank(c byte) bool { return classes[c]&blank != 0 }

func (s *Scanner) blanks() uint8 {
	if s.JSON {
		return blank | blankInJSON
	}
	return blank
}

// SkipBlanks moves past white space and commas.
func (s *Scanner) SkipBlanks() {
	text, i, blanks := s.Text, s.Pos, s.blanks()
	for i < len(text) && classes[text[i]]&blanks != 0 {
		i++
	}
	s.Pos = i
}

// SkipIgnored moves past one comment or one form discarded with #_, and says
// whether there was one.
func (s *Scanner) SkipIgnored() (bool, error) {
	switch {
	case s.At(";"):
		end := s.Pos
		for end < len(s.Text) && s.Text[end] != '\n' && s.Text[end] != '\r' {
			end++
		}
		if end == len(s.Text) && s.Partial {
			return false, ErrCut
		}
		s.Pos = end
		return true, nil
	case s.At("#_"):
		s.Pos += 2
		return true, s.Skip()
	}
	return false, nil
}

// At says whether the text at Pos begins with prefix.
func (s *Scanner) At(prefix string) bool {
	rest := s.Text[s.Pos:]
	return len(rest) >= len(prefix) && string(rest[:len(prefix)]) == prefix
}

// Peek moves to the next form or closing bracket, and returns its first byte.
func (s *Scanner) Peek() (byte, error) {
	for {
		s.SkipBlanks()
		if s.Pos == len(s.Text) {
			return 0, ErrCut
		}
		c := s.Text[s.Pos]
		if c != ';' && c != '#' {
			return c, nil
		}
		if skipped, err := s.SkipIgnored(); !skipped || err != nil {
			return c, err
		}
	}
}

// More says whether another element comes before closer. If none does, it moves
// past closer.
func (s *Scanner) More(closer byte) (bool, error) {
	c, err := s.Peek()
	switch {
	case err != nil:
		return false, err
	case c == closer:
		s.Pos++
		return false, nil
	case IsCloser(c):
		return false, fmt.Errorf("found %c where %c was expected", c, closer)
	}
	return true, nil
}

// IsCloser says whether c closes a collection.
func IsCloser(c byte) bool { return c == ')' || c == ']' || c == '}' }

// Closer returns the bracket that closes opener.
func Closer(opener byte) byte {
	switch opener {
	case '(':
		return ')'
	case '[':
		return ']'
	}
	return '}'
}

// Form moves past the next form and returns its text.
func (s *Scanner) Form() ([]byte, error) {
	if _, err := s.Peek(); err != nil {
		return nil, err
	}
	start := s.Pos
	err := s.Skip()
	return s.Text[start:s.Pos], err
}

// Token moves past the symbol, keyword, number or tag at Pos, and returns it.
func (s *Scanner) Token() ([]byte, error) {
	text, start, ends := s.Text, s.Pos, s.blanks()|delimiter
	i := start
	for i < len(text) && classes[text[i]]&ends == 0 {
		i++
	}
	if i == len(text) && s.Partial {
		return nil, ErrCut
	}
	s.Pos = i
	return text[start:i], nil
}

// quoted moves past the string at Pos, and returns what is between its quotes.
func (s *Scanner) quoted() ([]byte, error) {
	start := s.Pos + 1
	for from := start; ; {
		n := bytes.IndexByte(s.Text[from:], '"')
		if n < 0 {
			return nil, ErrCut
		}
		end := from + n
		body := s.Text[start:end]
		backslashes := 0
		for backslashes < len(body) && body[len(body)-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			s.Pos = end + 1
			return body, nil
		}
		from = end + 1
	}
}

// character moves past the character at Pos, and returns what follows its
// backslash. That may begin with a delimiter, as in \( and \".
func (s *Scanner) character() ([]byte, error) {
	start := s.Pos + 1
	if start == len(s.Text) {
		return nil, ErrCut
	}
	s.Pos = start + 1
	_, err := s.Token()
	return s.Text[start:s.Pos], err
}
