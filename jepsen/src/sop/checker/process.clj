(ns ^:no-doc sop.checker.process
  "Runs a command in a process of its own."
  (:require [clojure.java.io :as io])
  (:import (java.io IOException Writer)
           (java.lang ProcessHandle)
           (java.util List)
           (java.util.concurrent TimeUnit)))

(defn- in-background
  "Like `future`, but a thread stuck on a pipe does not keep the JVM alive, and
  the promise holds whatever f throws."
  [f]
  (let [result (promise)]
    (doto (Thread. ^Runnable #(deliver result (try (f) (catch Throwable t t))) "sop pipe")
      (.setDaemon true)
      (.start))
    result))

(defn kill!
  "Kills a process, and its descendants, since the binary may be a script that calls sop."
  [^Process child]
  ;; Listing descendants reads every process of the machine, which takes longer than most checks.
  (when (.isAlive child)
    (let [descendants (vec (.toArray (.descendants child)))]
      ;; Through the handle: Process.destroy would also wait to close a busy pipe.
      (run! #(.destroyForcibly ^ProcessHandle %) (cons (.toHandle child) descendants)))))

(defn- feed! [^Process child write-input!]
  (try (with-open [^Writer in (io/writer (.getOutputStream child))]
         (write-input! in))
       (catch IOException _ :refused)))

(defn run
  "Calls write-input! with the command's input while draining both of its outputs,
  so that no full pipe can stall either side. Returns {:exit, :out, :err, :in},
  where :in is :refused if the input was not all read, and any but :exit may be
  what was thrown. Returns nil if time runs out. Throws if it cannot start."
  [command write-input! seconds]
  (let [child    (.start (ProcessBuilder. ^List command))
        deadline (+ (System/currentTimeMillis) (long (* 1000 seconds)))
        left     #(max 0 (- deadline (System/currentTimeMillis)))]
    (try
      (let [pipes {:in  (in-background #(feed! child write-input!))
                   :out (in-background #(slurp (.getInputStream child)))
                   :err (in-background #(slurp (.getErrorStream child)))}]
        (when (.waitFor child (long (left)) TimeUnit/MILLISECONDS)
          (let [results (update-vals pipes #(deref % (left) ::stuck))]
            (when (not-any? #{::stuck} (vals results))
              (assoc results :exit (.exitValue child))))))
      (finally (kill! child)))))
