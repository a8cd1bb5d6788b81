package read

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/form"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A source is the UTF-8 text of a history, whatever bytes it came in.
type source struct {
	// head is text that has been looked at, and is still to be read.
	head []byte
	tail io.Reader
	// ended is the error that followed head: io.EOF, or a failure to read.
	ended error
	// size is the length of the text, or 0 if that is not known.
	size int64
}

const headSize = 4 << 10

func openSource(r io.Reader) (*source, error) {
	s := newSource(r)
	s.size = sizeOf(r)
	if s.startsWith("\x1f\x8b") {
		inflated, err := gzip.NewReader(bufio.NewReaderSize(s, 32<<10))
		if err != nil {
			return nil, readFailure(err)
		}
		s = newSource(inflated)
	}
	if refusal := s.refuseBinary(); refusal != nil {
		return nil, refusal
	}
	if decoder := s.wideDecoder(); decoder != nil {
		s = newSource(transform.NewReader(s, decoder))
	}
	s.head = bytes.TrimPrefix(s.head, []byte(syntax.ByteOrderMark))
	// A spreadsheet that ends lines in CR may still have LF inside a cell.
	if returns := bytes.Count(s.head, []byte("\r")); returns > max(1, bytes.Count(s.head, []byte("\n"))) && !bytes.Contains(s.head, []byte("\r\n")) {
		s = newSource(returnsAsNewlines{s})
	}
	return s, nil
}

func newSource(r io.Reader) *source {
	s := &source{tail: r}
	s.lookAhead(headSize)
	return s
}

func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// recognize looks as far into the text as it needs to. It passes what stands
// before the events, and counts the lines of that.
func (s *source) recognize(format *form.Format) (lines int) {
	for !format.Recognize(s.head, s.ended == nil) && len(s.head) < form.MaxEventSize/4 {
		s.lookAhead(3*len(s.head) + 1)
	}
	lines, s.head = bytes.Count(s.head[:format.Preamble], []byte("\n")), s.head[format.Preamble:]
	return lines
}

// isShorterThan says whether the text is known to be.
func (s *source) isShorterThan(n int) bool {
	return s.ended != nil && len(s.head) < n || 0 < s.size && s.size < int64(n)
}

// lookAhead adds up to n bytes to head.
func (s *source) lookAhead(n int) {
	s.head, s.ended = fill(s.tail, slices.Grow(s.head, n), len(s.head)+n)
}

// fill reads into the room behind buffer until it holds size bytes. Unlike
// io.ReadFull, it keeps the end of the text apart from a gzip that is cut off.
func fill(r io.Reader, buffer []byte, size int) ([]byte, error) {
	for len(buffer) < size {
		n, err := r.Read(buffer[len(buffer):size])
		if buffer = buffer[:len(buffer)+n]; err != nil {
			return buffer, err
		}
	}
	return buffer, nil
}

func (s *source) Read(p []byte) (int, error) {
	if len(s.head) > 0 {
		n := copy(p, s.head)
		s.head = s.head[n:]
		return n, nil
	}
	if s.head = nil; s.ended != nil {
		return 0, s.ended
	}
	return s.tail.Read(p)
}

func (s *source) startsWith(magic string) bool { return hasPrefix(s.head, magic) }

func (s *source) refuseBinary() *event.Error {
	const tarMagicAt = 257
	archive := ""
	switch {
	case s.startsWith("JEPSEN") && bytes.IndexByte(s.head, 0) >= 0:
		return &event.Error{
			Cause:  "this is Jepsen's binary test.jepsen",
			Advice: "check the history.edn beside it, which Jepsen's analyze command writes if it is missing",
		}
	case s.startsWith("PK\x03\x04"):
		archive = "zip"
	case s.startsWith("\x28\xb5\x2f\xfd"):
		archive = "zstd"
	case s.startsWith("\xfd7zXZ\x00"):
		archive = "xz"
	case s.startsWith("BZh") && hasPrefix(s.head[min(4, len(s.head)):], "1AY&SY"):
		archive = "bzip2"
	case s.startsWith("\x1f\x8b"):
		archive = "twice gzipped"
	case len(s.head) > tarMagicAt && s.head[tarMagicAt-1] == 0 && hasPrefix(s.head[tarMagicAt:], "ustar"):
		archive = "tar"
	default:
		return nil
	}
	return &event.Error{Cause: "this is a " + archive + " file", Advice: "unpack it, and check the history inside"}
}

// wideDecoder returns the decoder for UTF-16 or UTF-32, or nil for other text.
// Without a byte-order mark, UTF-16 shows by the zeros in its first letters.
func (s *source) wideDecoder() transform.Transformer {
	asciiPairs := func(zeroAt int) bool {
		h := s.head
		return len(h) >= 4 && h[zeroAt] == 0 && h[zeroAt+2] == 0 && h[1-zeroAt] != 0 && h[3-zeroAt] != 0
	}
	switch {
	case s.startsWith("\xff\xfe\x00\x00"), s.startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case s.startsWith("\xff\xfe"), asciiPairs(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case s.startsWith("\xfe\xff"), asciiPairs(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return nil
}

// returnsAsNewlines reads text whose lines end in a carriage return alone.
type returnsAsNewlines struct{ io.Reader }

func (r returnsAsNewlines) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

func readFailure(err error) *event.Error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return &event.Error{Cause: "the file is cut off before the end of its data", Advice: "copy it again", Wrapped: err}
	}
	return &event.Error{Cause: "cannot read on: " + Describe(err), Advice: "check that the file is whole and readable", Wrapped: err}
}

// Describe leaves out the path, which a refusal has already.
func Describe(err error) string {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return err.Error()
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
