(ns ^:no-doc sop.checker.batch
  "Runs sop's commands in processes that stay for the next one, since starting a
  process takes longer than checking a small history. checker-go/cmd/sop/batch.go
  is the other side."
  (:require [clojure.string :as str]
            [sop.checker.process :as process])
  (:import (java.io DataInputStream StringWriter)
           (java.lang ProcessBuilder$Redirect)
           (java.nio.charset StandardCharsets)
           (java.util List)
           (java.util.concurrent ConcurrentLinkedDeque Future ScheduledThreadPoolExecutor ThreadFactory TimeUnit)))

(def ^:private linger-seconds 1)

(def ^:private timer
  (doto (ScheduledThreadPoolExecutor. 1 (reify ThreadFactory
                                          (newThread [_ work]
                                            (doto (Thread. work "sop timer") (.setDaemon true)))))
    (.setRemoveOnCancelPolicy true)))

(defn- after ^Future [seconds ^Runnable f]
  (.schedule ^ScheduledThreadPoolExecutor timer f (long (* 1000 seconds)) TimeUnit/MILLISECONDS))

(def ^:private idle-processes
  "Of a binary. Each is in a box of its own, which stands for one spell of idleness."
  (memoize (fn [_binary] (ConcurrentLinkedDeque.))))

(defn- borrow! ^Process [binary]
  (or (some-> (.poll ^ConcurrentLinkedDeque (idle-processes binary)) deref)
      (-> (ProcessBuilder. ^List (list binary "__batch"))
          (.redirectError ProcessBuilder$Redirect/DISCARD)
          (.start))))

(defn- give-back! [binary ^Process child]
  (let [^ConcurrentLinkedDeque idle (idle-processes binary)
        box                         (volatile! child)]
    (.push idle box)
    (after linger-seconds #(when (.remove idle box) (.close (.getOutputStream child))))))

(defn- utf-8 ^bytes [^String text]
  (.getBytes text StandardCharsets/UTF_8))

(defn- read-text [^DataInputStream in length]
  (let [buffer (byte-array length)]
    (.readFully in buffer)
    (String. buffer StandardCharsets/UTF_8)))

(defn- exchange [^Process child arguments write-input!]
  (let [arguments (utf-8 (str/join \u0000 arguments))
        input     (utf-8 (str (doto (StringWriter.) write-input!)))
        replies   (DataInputStream. (.getInputStream child))]
    (doto (.getOutputStream child)
      (.write (utf-8 (str (alength arguments) " " (alength input) "\n")))
      (.write arguments)
      (.write input)
      (.flush))
    (let [[exit out err] (map parse-long (str/split (.readLine replies) #" "))]
      {:exit exit, :out (read-text replies out), :err (read-text replies err)})))

(defn run
  "As `process/run`, to which it leaves a command that gets no reply: that tells
  why, and also serves a sop too old for batches."
  [[binary & arguments :as command] write-input! seconds]
  (let [child    (borrow! binary)
        late?    (promise)
        watchdog (after seconds #(do (deliver late? true) (process/kill! child)))
        reply    (try (exchange child arguments write-input!)
                      (catch Exception _ nil)
                      (finally (.cancel watchdog false)))]
    (if reply
      (do (give-back! binary child) reply)
      (do (process/kill! child)
          (when-not (realized? late?)
            (process/run command write-input! seconds))))))
