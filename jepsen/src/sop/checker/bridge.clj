(ns ^:no-doc sop.checker.bridge
  "Runs the sop binary on a history and reads its verdict. Needs only Clojure."
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [clojure.string :as str]
            [sop.checker.options :as options])
  (:import (java.io IOException Writer)
           (java.lang ProcessHandle)
           (java.util List)
           (java.util.concurrent TimeUnit)))

(def ^:private checked-fields
  [:index :time :type :process :f :value :tstag :observed :final?])

(defn- portable
  "The part of an event that sop reads. Errors and nemesis values are only
  shown, and may be any object, so they go as text and cannot spoil the parse."
  [event]
  (cond-> (select-keys event checked-fields)
    (:error event)                (assoc :error (pr-str (:error event)))
    (= :nemesis (:process event)) (update :value #(some-> % pr-str))))

(defn- write-history! [^Process child history]
  (try
    (with-open [^Writer out (io/writer (.getOutputStream child))]
      ;; A REPL's print settings would cut values short.
      (binding [*out* out, *print-length* nil, *print-level* nil, *print-meta* false,
                *print-dup* false, *print-readably* true, *flush-on-newline* false]
        ;; Not run!: a Jepsen history reduces on other threads, which lack these bindings.
        (doseq [event history]
          (prn (portable event)))))
    (catch IOException _ :refused)))

(defn- in-background
  "Like `future`, but a thread stuck on a pipe does not keep the JVM alive, and
  the promise holds whatever f throws."
  [f]
  (let [result (promise)]
    (doto (Thread. ^Runnable #(deliver result (try (f) (catch Throwable t t))) "sop pipe")
      (.setDaemon true)
      (.start))
    result))

(defn- kill! [^Process child]
  (let [descendants (vec (.toArray (.descendants child)))]
    ;; Through the handle: Process.destroy would also wait to close a busy pipe.
    (run! #(.destroyForcibly ^ProcessHandle %) (cons (.toHandle child) descendants))))

(defn- exchange
  "Feeds the history to the child while draining both of its outputs, so that no
  full pipe can stall either side. Returns nil if time runs out."
  [^Process child history seconds]
  (let [deadline (+ (System/currentTimeMillis) (long (* 1000 seconds)))
        left     #(max 0 (- deadline (System/currentTimeMillis)))
        pipes    {:in  (in-background #(write-history! child history))
                  :out (in-background #(slurp (.getInputStream child)))
                  :err (in-background #(slurp (.getErrorStream child)))}]
    (when (.waitFor child (long (left)) TimeUnit/MILLISECONDS)
      (let [results (update-vals pipes #(deref % (left) ::stuck))]
        (when (not-any? #{::stuck} (vals results))
          (assoc results :exit (.exitValue child)))))))

(defn- unknown [cause & message]
  {:valid? :unknown, :cause cause, :error (str/trim (apply str message))})

(defn- parse [text]
  (try (edn/read-string {:default (fn [_tag value] value)} text)
       (catch RuntimeException _ nil)))

(defn- ending [^String text]
  (subs text (max 0 (- (count text) 4000))))

(def ^:private validity-by-status {0 true, 1 false, 2 :unknown})

(defn- judge
  "Believes a verdict only if the whole history went in and the exit status says the same."
  [{:keys [in out err exit] :as exchanged}]
  (let [broken  (some #(when (instance? Throwable %) %) (vals exchanged))
        verdict (when-not broken (parse out))]
    (cond
      broken
      (unknown :crashed "could not pass the history to sop and read its answer: " broken)

      (= 254 exit)
      (unknown :rejected (ending err))

      (not (contains? validity-by-status exit))
      (unknown :crashed "sop exited with status " exit ". " (ending err))

      (not= (validity-by-status exit) (:valid? verdict))
      (unknown :crashed "sop exited with status " exit " but gave no such verdict. "
               (ending err) (ending out))

      (= :refused in)
      (unknown :crashed "sop gave a verdict without reading the whole history. " (ending err))

      :else (with-meta verdict {::text out, ::log err}))))

(defn- patience
  "Seconds until sop is killed. Its own timeout, unless that is off, stops it well before."
  [options]
  (let [timeout (options/seconds (:timeout options 60))]
    (or (options/seconds (:kill-after options))
        (if (zero? timeout) Integer/MAX_VALUE (+ 60 (* 2 timeout))))))

(defn- start [binary arguments]
  (try (.start (ProcessBuilder. ^List (into [binary "check" "--format=edn"] arguments)))
       (catch IOException e e)))

(defn check
  "Returns sop's verdict on a sequence of events, and has it write the `files`
  given under :report and :counterexample. Without a verdict from sop, returns
  {:valid? :unknown, :cause keyword, :error text}."
  ([history options]
   (check history options {}))
  ([history options files]
   (let [binary (or (:binary options) (not-empty (System/getenv "SOP_BIN")) "sop")
         child  (start binary (concat (options/arguments options)
                                      (for [[flag file] files, :when file]
                                        (str "--" (name flag) "=" file))))]
     (if (instance? IOException child)
       (unknown :missing-binary (ex-message child)
                ". Put sop on the PATH, or name it with SOP_BIN or the :binary option.")
       (try
         (if-let [exchanged (exchange child history (patience options))]
           (judge exchanged)
           (unknown :timeout "sop gave no verdict in " (patience options) " s and was killed."))
         (finally (kill! child)))))))

(defn log
  "What sop wrote to its standard error on the way to this verdict."
  [verdict]
  (::log (meta verdict) ""))

(defn save!
  "Writes a verdict to a file, in sop's own bytes where it came from sop."
  [verdict file]
  (spit file (or (::text (meta verdict)) (prn-str verdict))))
