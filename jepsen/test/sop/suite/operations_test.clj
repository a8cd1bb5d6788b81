(ns sop.suite.operations-test
  (:require [clojure.test :refer [are deftest is]]
            [sop.suite.driver :as d]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.local :as local]
            [sop.suite.operations :as operations]))

(def ^:private a-read {:f :read, :value [:k nil]})
(def ^:private a-write {:f :write, :value [:k 1], :tstag 10})
(def ^:private a-cas {:f :cas, :value [:k [1 2]], :tstag [nil 11]})

(deftest answers-become-completions
  (let [registers (local/refs)]
    (are [op changes] (= (merge op changes) (operations/perform! :register registers op))
      a-read  {:type :ok, :tstag nil}
      a-cas   {:type :fail, :observed nil}
      a-write {:type :ok}
      a-cas   {:type :ok, :tstag [10 11]}
      a-read  {:type :ok, :value [:k 2], :tstag 11}
      (assoc a-cas :tstag [nil 12]) {:type :fail, :observed 2, :tstag [11 12]})))

(def ^:private hanging
  (reify
    d/Registers
    (fetch [_ _] @(promise))
    (store! [_ _ _] @(promise))
    (cas! [_ _ _ _] @(promise))
    d/Connection
    (close! [_])))

(deftest an-update-that-times-out-is-indeterminate
  (let [registers (guarded 20 (constantly hanging))]
    (are [op type] (= (assoc op :type type, :error "timeout") (operations/perform! :register registers op))
      a-read  :fail
      a-write :info
      a-cas   :info)))

(deftest an-update-that-was-never-sent-fails
  (is (= (assoc a-write :type :fail, :error "no connection")
         (operations/perform! :register (guarded 20 #(throw (java.io.IOException.))) a-write))))

(deftest an-error-closes-the-connection-and-the-next-is-new
  (let [closed      (promise)
        connections (atom [(reify
                             d/Registers
                             (store! [_ _ _] (throw (java.io.IOException. "reset")))
                             d/Connection
                             (close! [_] (deliver closed true)))
                           (local/refs)])
        registers   (guarded 60000 #(ffirst (swap-vals! connections rest)))]
    (is (= [[:info "reset"] [:ok nil]]
           (repeatedly 2 #((juxt :type :error) (operations/perform! :register registers a-write)))))
    (is (deref closed 60000 false))))

(deftest a-drain-that-has-taken-something-never-fails
  (let [drain (fn [& answers]
                (let [left  (atom answers)
                      queue (reify d/Queues
                              (dequeue! [_ _]
                                (let [answer (ffirst (swap-vals! left rest))]
                                  (if (= :down answer) (throw (d/not-sent nil)) answer))))]
                  ((juxt :type :value) (operations/perform! :queue queue {:f :drain, :value [:k nil]}))))]
    (is (= [:ok [:k [1 2]]] (drain 1 2)))
    (is (= [:fail [:k nil]] (drain :down)))
    (is (= [:info [:k nil]] (drain 1 :down)))))

(deftest local-keys-are-private-and-the-rest-shared
  (let [shared (local/refs)
        [a b]  (repeatedly #(local/overlay odd? shared))]
    (d/store! a 1 {:value :private})
    (d/store! a 2 {:value :shared})
    (is (= [:private :shared nil :shared]
           (for [client [a b], k [1 2]] (:value (d/fetch client k)))))))

(deftest a-server-that-never-answers-is-reported
  (is (thrown-with-msg? Exception #"no update in 0 s: timeout"
                        (operations/await-ready! :register (guarded 20 (constantly hanging)) 0))))
