// Command train writes the weights of the forecast's network, and the manifest of their data.
//
//	go run ./forecast/internal/train -until 2025-08-31 FOLDER forecast/internal/network
//
// FOLDER holds the public files that internal/testkit/corpus names. The program draws case files from them, turns those
// into rows with the product's own features, and hands the rows to fit.py. That needs Python with PyTorch, which
// Debian and conda-forge both have. It takes about three minutes on two cores.
package main

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/outbreak/outbreak/forecast/internal/network"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/series"
)

// networks is how many are fitted, each from its own seed. One alone scores about 1% worse, and varies much more.
const networks = 4

//go:embed fit.py
var script string

func main() {
	until := flag.String("until", "", "the last day of the data")
	without := flag.String("without", "", "an area to leave out, such as Europe")
	python := flag.String("python", "python3", "the Python that has PyTorch")
	flag.Parse()
	last, err := time.Parse(time.DateOnly, *until)
	if err != nil || flag.NArg() != 2 {
		log.Fatal("give -until a date, and name the folder of the data and the folder to write to")
	}
	if err := train(series.Date(last.Date()), *without, *python, flag.Arg(0), flag.Arg(1)); err != nil {
		log.Fatal(err)
	}
}

func train(last series.Day, without, python, from, to string) error {
	folder := corpus.Folder{Path: from}
	sets, sources := folder.Load(last), folder.Sources()
	if folder.Err != nil {
		return folder.Err
	}
	sets = slices.DeleteFunc(sets,
		func(s corpus.Set) bool { return s.Weight == 0 || s.Area == without || sizeOf(&s) == 0 })
	rows, err := rowsOf(sets)
	if err != nil {
		return err
	}
	weights, err := fit(python, slices.Concat(rows...))
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(to, "weights.bin"), weights, 0o644); err != nil {
		return err
	}
	text := manifest(last, weights, sets, rows, folder.Files, sources)
	return os.WriteFile(filepath.Join(to, "manifest.txt"), text, 0o644)
}

// fit runs the script once for each network, and returns their weights.
func fit(python string, rows []row) ([]byte, error) {
	file, err := os.CreateTemp("", "rows")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	w := bufio.NewWriter(file)
	for _, r := range rows {
		_ = binary.Write(w, binary.LittleEndian, []float32(r)) // Flush reports any error.
	}
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		return nil, err
	}
	shape, err := json.Marshal(struct {
		Columns, Horizons, Resolution int
		Widths, LogSteps              [2]int
		Probabilities                 []float64
	}{
		len(rows[0]), panel.Horizons, network.Resolution, [2]int{network.FirstWidth, network.SecondWidth},
		[2]int{network.LeastLogStep, network.MostLogStep}, network.Probabilities[:],
	})
	if err != nil {
		return nil, err
	}
	weights := make([][]byte, networks)
	err = parallel.Each(context.Background(), networks, 0, func(seed int) (err error) {
		command := exec.Command(python, "-c", script, file.Name(), string(shape), strconv.Itoa(seed))
		command.Stderr = os.Stderr
		if weights[seed], err = command.Output(); err != nil {
			return fmt.Errorf("%s: %w", python, err)
		}
		return nil
	})
	return slices.Concat(weights...), err
}
