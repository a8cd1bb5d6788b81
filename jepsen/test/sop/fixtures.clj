(ns sop.fixtures
  "Small histories, and stand-ins for the binary."
  (:require [clojure.java.io :as io])
  (:import (java.io File)
           (java.nio.file Files)
           (java.nio.file.attribute FileAttribute)))

(defn events
  "A history in which each operation ends before the next begins. An operation
  is [process f value], and a map of what else its completion says."
  [& operations]
  (->> operations
       (mapcat (fn [[process f value completion]]
                 (let [op {:process process, :f f, :value value}]
                   [(assoc op :type :invoke) (merge op {:type :ok} completion)])))
       (map-indexed #(assoc %2 :index %1, :time (* 1000000 %1)))
       (vec)))

(def stale-read
  "Sequential, and not linearizable."
  (events [0 :write 1] [0 :write 2] [1 :read nil {:value 1}]))

(defn with-temp-dir [f]
  (let [dir (.toFile (Files/createTempDirectory "sop-test" (make-array FileAttribute 0)))]
    (try (f dir)
         (finally (run! #(.delete ^File %) (reverse (file-seq dir)))))))

(defn fake-binary
  "Writes a shell script into dir, and returns its path."
  [dir script]
  (let [file (io/file dir "fake-sop")]
    (spit file (str "#!/bin/sh\n" script "\n"))
    (.setExecutable file true)
    (str file)))

(def real-binary
  "scripts/test-jepsen builds sop and names it in SOP_BIN."
  (or (System/getenv "SOP_BIN") "bin/sop"))

(defn- setting [variable]
  (or (some-> (System/getenv variable) parse-long) 1))

(def seed (setting "SOP_SEED"))

(def soak
  "How many times the usual number of cases a property test tries."
  (setting "SOP_SOAK"))
