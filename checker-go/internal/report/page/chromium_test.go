package page_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/sop"
)

var screenshots = flag.String("screenshots", "", "save a picture of each page in this `folder`")

const noChromium = "SKIPPED: the report is not driven in a browser, because Chromium is not installed (.ci/web install)"

// chromium is the one browser of all tests, or nil. It starts on first use.
var chromium context.Context

func TestMain(m *testing.M) {
	for _, name := range []string{"chromium", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			runWith(path, m)
			return
		}
	}
	fmt.Println(noChromium)
	m.Run()
}

func runWith(path string, m *testing.M) {
	ctx, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	defer stop()
	chromium, stop = chromedp.NewContext(ctx)
	defer stop()
	m.Run()
}

// A tab shows a report in headless Chromium.
type tab struct {
	t   testing.TB
	ctx context.Context
}

// newTab opens a tab, and fails the test if a page throws, breaks its own
// security policy, or asks for anything but itself.
func newTab(t testing.TB) tab {
	t.Helper()
	if chromium == nil {
		t.Skip(noChromium)
	}
	require.NoError(t, chromedp.Do(chromium))
	ctx, cancel := context.WithTimeout(chromium, 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	var mutex sync.Mutex
	var complaints []string
	require.NoError(t, chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, e.ExceptionDetails.Exception.Description)
		case *log.EventEntryAdded:
			complaints = append(complaints, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if !strings.HasSuffix(e.Request.URL, "/report.html") && e.Request.URL != "data:," {
				complaints = append(complaints, "a request for "+e.Request.URL)
			}
		}
	}))
	t.Cleanup(func() {
		mutex.Lock()
		defer mutex.Unlock()
		assert.Empty(t, complaints)
	})
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1280, 1000))
	return b
}

// publish writes a report, and returns its address.
func publish(t testing.TB, h *sop.History, v *sop.Verdict, title string) string {
	t.Helper()
	var html bytes.Buffer
	require.NoError(t, sop.WriteReport(&html, h, v, title))
	path := filepath.Join(t.TempDir(), "report.html")
	require.NoError(t, os.WriteFile(path, html.Bytes(), 0o600))
	return (&url.URL{Scheme: "file", Path: path}).String()
}

func (b tab) open(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate(address))
	if *screenshots != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		require.NoError(b.t, err)
		require.NoError(b.t, os.WriteFile(filepath.Join(*screenshots, b.t.Name()+".png"), picture, 0o600))
	}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b tab, format string, args ...any) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	require.NoError(b.t, err)
	return result
}

// texts returns the text of each element that the selector matches.
func (b tab) texts(selector string) []string {
	b.t.Helper()
	return evaluate[[]string](b, "[...document.querySelectorAll(%q)].map((e) => e.textContent)", selector)
}

func (b tab) text(selector string) string {
	b.t.Helper()
	return strings.Join(b.texts(selector), "\n")
}

// middle scrolls to the first match whose text has this start, and says where it is.
func (b tab) middle(selector, start string) (x, y float64) {
	b.t.Helper()
	point := evaluate[[2]float64](b, `{
		const element = [...document.querySelectorAll(%q)].find((e) => e.textContent.startsWith(%q));
		element.scrollIntoView({ block: "center" });
		const { x, y, width, height } = element.getBoundingClientRect();
		[x + width / 2, y + height / 2];
	}`, selector, start)
	return point[0], point[1]
}

func (b tab) click(selector, start string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.middle(selector, start)))
}

func (b tab) hover(selector, start string) {
	b.t.Helper()
	x, y := b.middle(selector, start)
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
}

// enter types into a field or a menu.
func (b tab) enter(selector, keys string) {
	b.t.Helper()
	evaluate[chromedp.Void](b, "document.querySelector(%q).focus()", selector)
	b.do(chromedp.KeyEvent(keys))
}
