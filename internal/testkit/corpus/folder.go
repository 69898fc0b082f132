// Package corpus holds the public and simulated series on which the forecast is trained and scored.
package corpus

import (
	"bytes"
	"crypto/sha256"
	"os"
	"path/filepath"
	"slices"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/series"
)

// A Folder reads data files, and keeps the first error. Its subfolder corpus has surveillance series in the columns
// disease, region, date and value. The subfolder files has publishers' own files, and hubs has the forecast hubs' data.
type Folder struct {
	Path  string
	Files []File // those that were read
	Err   error
}

// A File is one that was read.
type File struct {
	Name   string
	SHA256 [sha256.Size]byte
}

func (f *Folder) bytes(name string) (text []byte) {
	if f.Err == nil {
		text, f.Err = os.ReadFile(filepath.Join(f.Path, name))
	}
	if file := (File{name, sha256.Sum256(text)}); !slices.Contains(f.Files, file) {
		f.Files = append(f.Files, file)
	}
	return text
}

// Read returns the series of a file, without report dates.
func (f *Folder) Read(name string, options ingest.Options) []series.Series {
	return f.parse(f.bytes(name), name, options)
}

func (f *Folder) parse(text []byte, name string, options ingest.Options) []series.Series {
	if f.Err != nil {
		return nil
	}
	var data *ingest.Dataset
	if data, f.Err = ingest.Read(bytes.NewReader(text), name, options); f.Err != nil {
		return nil
	}
	return each(data.Series, func(s series.Series) series.Series {
		s.Reports = nil
		return s
	})
}

// Sources returns the rows of corpus/sources.csv, which credits each file of that subfolder.
func (f *Folder) Sources() [][]string {
	return f.rows("corpus/sources.csv", "file,unit,period,publisher,repository,commit,path,licence,series,first,last")
}
