(ns ^:no-doc sop.checker.bridge
  "Runs the sop binary on a history and reads its verdict. Needs only Clojure."
  (:require [clojure.edn :as edn]
            [clojure.string :as str]
            [sop.checker.batch :as batch]
            [sop.checker.events :as events]
            [sop.checker.options :as options]
            [sop.checker.process :as process]
            [sop.checker.values :as values])
  (:import (java.io IOException)))

(defn unknown
  "The result that stands for a verdict where there is none."
  [cause & message]
  {:valid? :unknown, :cause cause, :error (str/trim (apply str message))})

(defn- parse [text]
  (try (edn/read-string {:default (fn [_tag value] value)} text)
       (catch RuntimeException _ nil)))

(defn- abridged
  "Keeps both ends: a panic's cause comes first, and an error after a long log last."
  [^String text]
  (if (< 4000 (count text))
    (str (subs text 0 2000) "\n…\n" (subs text (- (count text) 2000)))
    text))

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
      (unknown :rejected (abridged err))

      (not (contains? validity-by-status exit))
      (unknown :crashed "sop exited with status " exit ". " (abridged err))

      (not= (validity-by-status exit) (:valid? verdict))
      (unknown :crashed "sop exited with status " exit " but gave no such verdict. "
               (abridged err) (abridged out))

      (= :refused in)
      (unknown :crashed "sop gave a verdict without reading the whole history. " (abridged err))

      :else (with-meta verdict {::text out, ::log err}))))

(defn- patience
  "Seconds until sop is killed. Its own timeout, unless that is off, stops it well before."
  [options]
  (let [timeout (options/seconds (:timeout options 60))]
    (or (options/seconds (:kill-after options))
        (if (zero? timeout) Integer/MAX_VALUE (+ 60 (* 2 timeout))))))

(defn check
  "Returns sop's verdict on a sequence of events. Without a verdict from sop,
  returns {:valid? :unknown, :cause keyword, :error text}. The context may have:

    :flags    further flags, such as :report, and their values
    :printer  the printer that has spelled the values in some flag's file
    :batch?   whether more checks are about to follow"
  ([history options]
   (check history options {}))
  ([history options {:keys [flags printer batch?] :or {printer (values/printer)}}]
   (let [binary  (or (:binary options) (not-empty (System/getenv "SOP_BIN")) "sop")
         command (concat [binary "check" "--format=edn"]
                         (options/arguments options printer)
                         (for [[flag value] flags, :when value]
                           (str "--" (name flag) "=" value)))
         run     (if batch? batch/run process/run)]
     (try
       (if-let [exchanged (run (vec command) (partial events/write! printer history) (patience options))]
         (judge exchanged)
         (unknown :timeout "sop gave no verdict in " (patience options) " s and was killed."))
       (catch IOException e
         (unknown :missing-binary (str/trim (ex-message e))
                  ". Put sop on the PATH, or name it with SOP_BIN or the :binary option."))))))

(defn foreseen-failure
  "Takes a function that checks a history as `check` does. Returns
  the result that any history would get for want of a binary, or because sop
  refuses the options. Nil if there is no such trouble."
  [check options]
  (let [{:keys [cause error] :as result} (check [] (assoc options :kill-after 10) {})]
    ;; sop judges its options before it reads, and names the input when it refuses that.
    (when (and cause (not (and (= :rejected cause) (str/includes? error "standard input"))))
      result)))

(defn log
  "What sop wrote to its standard error on the way to this verdict."
  [verdict]
  (::log (meta verdict) ""))

(defn save!
  "Writes a verdict to a file, in sop's own bytes where it came from sop."
  [verdict file]
  (spit file (or (::text (meta verdict)) (prn-str verdict))))
