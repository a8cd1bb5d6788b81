(ns sop.suite.shell
  "Runs the programs that a test needs on this machine."
  (:require [clojure.string :as str])
  (:import (java.io IOException)
           (java.util List)))

(defn abort
  "Throws an error that its message explains without a stack trace."
  [status & message]
  (throw (ex-info (apply str message) {::status status})))

(defn run-aloud!
  "Runs a command with its output on our terminal, and aborts unless it succeeds."
  [& command]
  (let [status (try (-> (ProcessBuilder. ^List command) (.inheritIO) (.start) (.waitFor))
                    (catch IOException e (abort 255 (ex-message e))))]
    (when-not (zero? status)
      (abort 255 "`" (str/join " " command) "` failed with status " status "."))))
